; Workloads that never return, for what the host measures from outside.
;
; SPDX-License-Identifier: GPL-2.0-or-later

PIT_COUNTER     equ 0x40
PIT_MODE        equ 0x43
PIT_ONE_SHOT    equ 0x30

line:   db "The last line.", 10
line_end:

say_line:
        push ds
        pop es
        mov si, line
        mov cx, line_end - line
        jmp uart_send

; Uses every function, leaves the motor running, stops the timer and halts.
idle:   xor bl, bl
        call fdc_init
        mov byte [cylinder], 1
        call dma_read_cylinder
        call uart_init
        call say_line
        outb LPT_CONTROL, LPT_SELECTED
        mov si, line
        mov cx, line_end - line
        call print
        outb PIT_MODE, PIT_ONE_SHOT
        outb PIT_COUNTER, 1
        outb PIT_COUNTER, 0
        outb DEBUG_CONSOLE, 'R'
        cli
.halt:  hlt
        jmp .halt

; The host's clock runs from before the line's first byte.
last_line:
        call uart_init
        cli
        outb DEBUG_CONSOLE, 'R'
        jmp say_line

hang:   call last_line
        jmp $

; A triple fault.
crash:  call last_line
        lidt [.empty]
        int3
.empty: dw 0
        dd 0
