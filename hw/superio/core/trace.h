#include "trace/trace-hw_superio_core.h"
