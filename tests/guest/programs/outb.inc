; outb PORT, VALUE: changes AL and DX.
; SPDX-License-Identifier: GPL-2.0-or-later

%macro outb 2
        mov dx, %1
        mov al, %2
        out dx, al
%endmacro
