#include "trace/trace-hw_superio_ide.h"
