#include "trace/trace-hw_superio_misc.h"
