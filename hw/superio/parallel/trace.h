#include "trace/trace-hw_superio_parallel.h"
