# GRUB boots from a hard disk behind the chip's IDE selects, and loses it.
# SPDX-License-Identifier: GPL-2.0-or-later

import pytest

from guests import grub
from harness import qemu

# The registers that switch the selects off, and on again.
SWITCHES = {
    'pc87334': ({0x00: 0x0f}, {0x00: 0x4f}),
    'fdc37c669': ({0x00: 0x28}, {0x00: 0x2a}),
}

# The drive's status, in the command block and in the control block.
STATUS = '\n'.join([grub.port_commands([(0x1f7, None)], 'status'),
                    grub.port_commands([(0x3f6, None)], 'alternate'),
                    'echo $status $alternate'])


@pytest.mark.chips(*SWITCHES)
def test_disk_goes_with_the_function(chip, tmp_path):
    off, on = (grub.port_commands(chip.write(registers))
               for registers in SWITCHES[chip.name])
    image = tmp_path / 'c.img'
    # GRUB reads a function whole, so it needs no disk to go on with it.  The
    # padding keeps the last file out of the blocks that GRUB has cached.
    grub.make_disk(image, f'''
        {grub.port_commands(chip.read(chip.id_register), 'id')}
        echo id=$id root=$root
        function off_and_on {{
            {STATUS}
            {off}
            {STATUS}
            {on}
            {STATUS}
        }}
        off_and_on
        cat /last''', {'padding': bytes(100_000), 'last': b'back again'})

    process = qemu.run('-M', 'isapc', '-device', chip.name,
                       '-device', grub.EXIT_DEVICE, '-display', 'none',
                       '-serial', 'stdio',
                       '-drive', f'format=raw,file={image}')

    assert process.returncode == grub.EXIT_STATUS, process.stderr
    identity, *lines = qemu.lines(process.stdout)
    assert identity in [f'id={value:x} root=hd0' for value in chip.ids]
    assert lines == ['50 50', 'ff ff', '50 50', 'back again']
