#include "trace/trace-hw_superio_chip_base.h"
