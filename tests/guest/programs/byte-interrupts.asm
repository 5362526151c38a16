; Reads two sectors without DMA, and copies them to the debug console. After a
; few polled bytes it takes one byte for each interrupt: from the 8259 for the
; first sector, and from the I/O APIC for the second.
; SPDX-License-Identifier: GPL-2.0-or-later

MSR             equ 0x3f4
MSR_RQM         equ 0x80
MSR_NON_DMA     equ 0x20
FIFO            equ 0x3f5
IRQ             equ 6
VECTOR          equ 0x40
IOAPIC          equ 0xfec00000
APIC_EOI        equ 0xfee000b0
POLLED          equ 16

        bits 16
        org 0x7c00

        cli
        xor ax, ax
        mov ds, ax
        mov word [4 * (8 + IRQ)], from_8259
        mov [4 * (8 + IRQ) + 2], ax
        mov word [4 * VECTOR], from_ioapic
        mov [4 * VECTOR + 2], ax

        mov al, ~(1 << IRQ)
        out 0x21, al
        call read_sector

        ; Gives FS a limit of 4 GiB.
        lgdt [gdt]
        mov eax, cr0
        inc ax
        mov cr0, eax
        push 8
        pop fs
        dec ax
        mov cr0, eax

        mov al, 0xff
        out 0x21, al
        mov dword [fs:dword IOAPIC], 0x10 + 2 * IRQ
        mov dword [fs:dword IOAPIC + 0x10], VECTOR
        inc byte [commands.first]
        inc byte [commands.last]
        call read_sector

        mov dx, 0x501
        out dx, al

read_sector:
        mov si, commands
.send:  call await_request
        outsb
        cmp si, commands.end
        jb .send
        mov cx, POLLED
.poll:  call await_request
        in al, dx
        out 0xe9, al
        loop .poll
.wait:  sti
        hlt
        cli
        jcxz .wait
        ret

; Leaves the MSR in AL, and the FIFO's port in DX.
await_request:
        mov dx, MSR
        in al, dx
        test al, MSR_RQM
        jz await_request
        mov dx, FIFO
        ret

; Takes one byte of data, or else the result, and then sets CX.
serve:  call await_request
        test al, MSR_NON_DMA
        jz .result
        in al, dx
        out 0xe9, al
        ret
.result:
        mov cx, 7
.next:  call await_request
        in al, dx
        loop .next
        inc cx
        ret

from_8259:
        call serve
        mov al, 0x20
        out 0x20, al
        iret

from_ioapic:
        call serve
        mov dword [fs:dword APIC_EOI], 0
        iret

commands:
        db 0x03, 0xdf, 0x03             ; Specify: no DMA
        db 0x46, 0, 0, 0                ; Read Data
.first: db 2, 2
.last:  db 2, 0x1b, 0xff
.end:

gdt:    dw 15                           ; the null entry holds the table's place
        dd gdt
        dw 0
        dq 0x008f92000000ffff

        times 510 - ($ - $$) db 0
        dw 0xaa55
