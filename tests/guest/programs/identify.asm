; Prints the Super I/O's ID and ends QEMU.  It runs from any address, so it
; serves as a boot sector and as a DOS program.
; SPDX-License-Identifier: GPL-2.0-or-later

        cpu 186
        call introduce
        jmp quit

%include "com1.inc"

        times 510 - ($ - $$) db 0
        dw 0xaa55
