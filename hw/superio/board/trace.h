#include "trace/trace-hw_superio_board.h"
