#include "trace/trace-hw_superio_config.h"
