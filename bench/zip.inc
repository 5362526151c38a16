; Reads 1 MiB from a ZIP drive in EPP mode, with the port accesses that Linux's
; ppa makes for each sector.
;
; SPDX-License-Identifier: GPL-2.0-or-later

LPT_EPP_DATA    equ LPT + 4

ZIP_REQ         equ 0x80                ; in the status register
ZIP_SECTORS     equ 128                 ; of a command: one segment
ZIP_COMMANDS    equ 16

        absolute 0x1100
zip_cdb:        resb 10
        section .text

; Writes each of its arguments to the control register.
%macro  control 1-*
        mov dx, LPT_CONTROL
%rep %0
        mov al, %1
        out dx, al
%rotate 1
%endrep
%endmacro

zip_read:
        call mask_interrupts
        call zip_connect
        mov di, zip_cdb
        mov cx, 10
        xor al, al
        rep stosb
        mov cx, 6                       ; TEST UNIT READY, which reports
        call zip_command                ; that the drive has been reset
        call zip_finish
        mov byte [zip_cdb], 0x28        ; READ(10)
        mov byte [zip_cdb + 8], ZIP_SECTORS
        each_block RECEIVED, wipe_block

.pass:  mov dword [generator], SEED
        xor bp, bp
.next:  mov ax, PATTERN
        mov es, ax
        mov fs, ax
        mov cx, ZIP_SECTORS * 512 / 4
        call generate
        mov ax, RECEIVED
        mov es, ax
        mov ax, bp
        xchg al, ah
        mov [zip_cdb + 4], ax

        call clock_start
        mov cx, 10
        call zip_command
        call zip_receive_sectors
        call zip_finish
        call clock_lap

        mov cx, ZIP_SECTORS * 512 / 4
        call compare
        add bp, ZIP_SECTORS
        cmp bp, ZIP_COMMANDS * ZIP_SECTORS
        jb .next
        dec word [passes_left]
        jnz .pass
        ret

zip_connect:
        mov ebx, 0xcf203c00             ; the key for EPP, from its low byte
        mov cx, 4
.next:  outb LPT, bl
        control 0x04, 0x06, 0x04, 0x0c
        shr ebx, 8
        loop .next
        ret

; Selects the drive, and sends CX bytes of the command.
zip_command:
        outb LPT, 1 << 6
        control 0x0e, 0x0c
        outb LPT, 0x80
        control 0x08, 0x0c, 0x04
        mov si, zip_cdb
        mov dx, LPT_EPP_DATA
        rep outsb
        control 0x0c
        ret

zip_wait:
        mov dx, LPT_STATUS
.poll:  in al, dx
        test al, ZIP_REQ
        jz .poll
        ret

zip_receive_sectors:
        xor di, di
        mov bx, ZIP_SECTORS
.next:  call zip_wait
        control 0x24
        mov dx, LPT_EPP_DATA
        mov cx, 512 / 4
        rep insd
        control 0x2c
        dec dx
        in al, dx                       ; ppa looks for an EPP timeout
        control 0x0c
        dec bx
        jnz .next
        ret

; Reads the status and the message.
zip_finish:
        call zip_wait
        control 0x24
        mov dx, LPT_EPP_DATA
        in al, dx
        in al, dx
        control 0x2c, 0x0c
        ret
