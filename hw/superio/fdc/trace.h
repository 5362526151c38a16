#include "trace/trace-hw_superio_fdc.h"
