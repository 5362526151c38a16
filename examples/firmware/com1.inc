; Prints on COM1.  The printing routines keep every register but AX and SI.
; SPDX-License-Identifier: GPL-2.0-or-later

COM1_THR        equ 0x3f8
COM1_DLL        equ 0x3f8
COM1_DLM        equ 0x3f9
COM1_LCR        equ 0x3fb
COM1_LSR        equ 0x3fd
LCR_DLAB        equ 0x80
LCR_8N1         equ 0x03
LSR_THRE        equ 0x20

com1_set_up:
        outb COM1_LCR, LCR_DLAB
        outb COM1_DLL, 1        ; 115200 baud
        outb COM1_DLM, 0
        outb COM1_LCR, LCR_8N1
        ret

; Prints the string at SI.
print_string:
        lodsb
        test al, al
        jz .done
        call print_char
        jmp print_string
.done:  ret

; These two print AX and AL in hex.
print_word:
        push ax
        mov al, ah
        call print_byte
        pop ax
print_byte:
        push ax
        shr al, 4
        call .digit
        pop ax
.digit: and al, 0x0f
        add al, '0'
        cmp al, '9'
        jbe print_char
        add al, 'A' - '9' - 1

print_char:
        push dx
        mov ah, al
        mov dx, COM1_LSR
.busy:  in al, dx
        test al, LSR_THRE
        jz .busy
        outb COM1_THR, ah
        pop dx
        ret
