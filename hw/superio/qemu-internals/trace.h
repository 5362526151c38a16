#include "trace/trace-hw_superio_qemu_internals.h"
