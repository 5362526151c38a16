#include "trace/trace-hw_superio_uart.h"
