; The frame of a ROM that takes one interrupt, for -bios. The program defines
; IRQ, "main" and "interrupt", and includes this last. DS is the ROM, and ES is
; the first 64 KiB of RAM.
; SPDX-License-Identifier: GPL-2.0-or-later

start:  cld
        mov ax, cs
        mov ds, ax
        xor ax, ax
        mov es, ax
        mov ss, ax
        mov sp, 0x7000
        mov word [es:4 * (8 + IRQ)], entry
        mov [es:4 * (8 + IRQ) + 2], cs

        mov ecx, 0x1b           ; turn off the local APIC, which masks the 8259
        rdmsr
        and ah, ~0x08
        wrmsr
        outb 0x20, 0x11         ; the 8259: edge-triggered, from vector 8
        outb 0x21, 0x08
        outb 0x21, 0x04
        outb 0x21, 0x01
        outb 0x21, ~(1 << IRQ) & 0xff
        call main
        outb 0x501, 0           ; isa-debug-exit

entry:  call interrupt
        outb 0x20, 0x20
        iret

; Serves interrupts until the handler has set BP.
await:  xor bp, bp
.sleep: sti
        hlt
        cli
        test bp, bp
        jz .sleep
        ret

        times 0xfff0 - ($ - $$) db 0xff
        jmp 0xf000:start
        times 0x10000 - ($ - $$) db 0xff
