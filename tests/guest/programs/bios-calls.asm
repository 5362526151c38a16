; A boot sector that makes the BIOS calls which it is sent on COM1.
; SPDX-License-Identifier: GPL-2.0-or-later
;
; A request is six words, low byte first, and some data:
;       the instruction, AX, CX, DX, bytes of data, bytes of buffer to return
; The data goes to the buffer at ES:BX.  The reply is one line of hex:
;       AL, AH, the carry flag, the start of the buffer

BUFFER_SEGMENT  equ 0x1000

        cpu 186
        org 0x7c00

        jmp 0:start
start:  xor ax, ax
        mov ss, ax
        mov sp, 0x7c00
        push BUFFER_SEGMENT
        pop es
        cld
        call introduce
        call print_newline

serve:  mov cx, 6
.word:  call read_char
        mov ah, al
        call read_char
        xchg al, ah
        push ax
        loop .word

        pop bp
        pop cx
        xor di, di
        jcxz .call
.data:  call read_char
        stosb
        loop .data

.call:  pop dx
        pop cx
        pop ax
        pop word [cs:.instruction]
        xor bx, bx
        jmp .instruction        ; drops what the CPU has fetched ahead
.instruction:
        int 0x13

        pushf
        push ax
        call print_hex
        pop ax
        mov al, ah
        call print_hex
        pop ax
        and al, 1
        call print_hex

        mov cx, bp
        xor si, si
        jcxz .done
.byte:  es lodsb
        call print_hex
        loop .byte
.done:  call print_newline
        jmp serve

%include "com1.inc"

        times 510 - ($ - $$) db 0
        dw 0xaa55
