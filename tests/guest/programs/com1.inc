; Routines for real-mode programs: they report on COM1 and end QEMU.
; SPDX-License-Identifier: GPL-2.0-or-later

COM1_DATA       equ 0x3f8
COM1_STATUS     equ 0x3fd
THR_EMPTY       equ 0x20
EXIT_PORT       equ 0xf4
EXIT_VALUE      equ 0x10

; Opens COM1 at 9600 baud, 8N1, and prints the Super I/O's ID, if it has one.
introduce:
        mov ax, 0x00e3
        xor dx, dx
        int 0x14
%ifdef CONFIG_PORT
        mov dx, CONFIG_PORT
        mov al, 0x55
        times KEYS out dx, al
        mov al, ID_REGISTER
        out dx, al
        inc dx
        in al, dx
%if KEYS
        push ax
        dec dx
        mov al, 0xaa
        out dx, al
        pop ax
%endif
        call print_hex
        jmp print_newline
%else
        ret
%endif

; Prints AL as two digits.
print_hex:
        push ax
        shr al, 4
        call .digit
        pop ax
.digit: and al, 0x0f
        add al, '0'
        cmp al, '9'
        jbe print_char
        add al, 'a' - '9' - 1
        jmp print_char

print_newline:
        mov al, 10
print_char:
        pusha
        mov ah, al
        mov dx, COM1_STATUS
.busy:  in al, dx
        test al, THR_EMPTY
        jz .busy
        mov dx, COM1_DATA
        mov al, ah
        out dx, al
        popa
        ret

; Waits for a byte from COM1, and returns it in AL.
read_char:
        mov dx, COM1_STATUS
.empty: in al, dx
        test al, 1
        jz .empty
        mov dx, COM1_DATA
        in al, dx
        ret

quit:   mov al, EXIT_VALUE
        out EXIT_PORT, al
        hlt
