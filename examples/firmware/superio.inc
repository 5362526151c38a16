; Finds the Super I/O, and gives the floppy controller and COM1 their places.
; SPDX-License-Identifier: GPL-2.0-or-later

NATIONAL_SIGNATURE      equ 0x88
SMSC_ENTRY_KEY          equ 0x55
SMSC_EXIT_KEY           equ 0xaa
SMSC_DEVICE_ID          equ 0x0d
END_OF_SETTINGS         equ 0xff

struc Chip
.name:          resw 1
.ports:         resw 1          ; where its straps may put it; 0 ends the list
.settings:      resw 1          ; pairs of register and value
.keys:          resw 1          ; writes of the entry key that it needs
.writes:        resw 1          ; writes that it takes to change a register
.id:            resw 1
endstruc

; The PC87334 comes first, because finding it takes no write.
chips:  dw pc87334_name, pc87334_ports, pc87334_settings, 0, 2
        dw NATIONAL_SIGNATURE
        dw fdc37c669_name, fdc37c669_ports, smsc_settings, 2, 1, 0x03
        dw lpc47n227_name, lpc47n227_ports, smsc_settings, 1, 1, 0x5a
.end:

pc87334_name:           db "PC87334", 0
pc87334_ports:          dw 0x398, 0x26e, 0x15c, 0x2e, 0
fdc37c669_name:         db "FDC37C669", 0
fdc37c669_ports:        dw 0x3f0, 0x370, 0
lpc47n227_name:         db "LPC47N227", 0
lpc47n227_ports:        dw 0x2e, 0x4e, 0

; Its IRQs and DMA channel follow from the addresses.
pc87334_settings:
        db 0x00, 0x00           ; FER: all off while the addresses change
        db 0x01, 0x10           ; FAR: UART1 is COM1
        db 0x00, 0x0a           ; FER: UART1, and the FDC at 3F0h
        db END_OF_SETTINGS

; Both functions have power from the start.  The LPC47N227 takes ISA's own
; numbers; the FDC37C669 takes pins, which this board wires to the same lines.
smsc_settings:
        db 0x20, 0x3f0 / 4      ; FDC base
        db 0x24, 0x3f8 / 4      ; UART1 base
        db 0x26, 0x20           ; FDC on DMA 2
        db 0x27, 0x60           ; FDC on IRQ 6
        db 0x28, 0x40           ; UART1 on IRQ 4
        db END_OF_SETTINGS

; Returns the chip in BX and its index port in BP, or sets the carry flag.
superio_find:
        mov bx, chips
.chip:  mov si, [bx + Chip.ports]
.port:  lodsw
        test ax, ax
        jz .next
        mov bp, ax
        call superio_read_id
        cmp al, [bx + Chip.id]
        jne .port
        ret
.next:  add bx, Chip_size
        cmp bx, chips.end
        jb .chip
        stc
        ret

; Returns in AL what chip BX, if it is at port BP, calls itself.
superio_read_id:
        mov dx, bp
        cmp word [bx + Chip.keys], 0
        jne .smsc
        in al, dx               ; the first read after a reset (section 2.2)
        ret
.smsc:  call superio_enter
        outb bp, SMSC_DEVICE_ID
        inc dx
        in al, dx
        push ax
        call superio_leave
        pop ax
        ret

superio_set_up:
        call superio_enter
        mov si, [bx + Chip.settings]
.register:
        lodsw
        cmp al, END_OF_SETTINGS
        je superio_leave
        mov dx, bp
        out dx, al
        inc dx
        mov al, ah
        mov cx, [bx + Chip.writes]
.write: out dx, al
        loop .write
        jmp .register

superio_enter:
        mov cx, [bx + Chip.keys]
        jcxz .done
.key:   outb bp, SMSC_ENTRY_KEY
        loop .key
.done:  ret

superio_leave:
        cmp word [bx + Chip.keys], 0
        je .done
        outb bp, SMSC_EXIT_KEY
.done:  ret
