#include "trace/trace-hw_superio_chips.h"
