#include "trace/trace-hw_superio_parallel_peripherals.h"
