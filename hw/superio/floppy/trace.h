#include "trace/trace-hw_superio_floppy.h"
