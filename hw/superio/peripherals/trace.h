#include "trace/trace-hw_superio_peripherals.h"
