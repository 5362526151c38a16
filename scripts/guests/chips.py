# What a guest must know to reach each Super I/O's configuration registers.
# SPDX-License-Identifier: GPL-2.0-or-later

from dataclasses import dataclass
from typing import Optional

# A port, and the byte to write there or None to read it.
Access = tuple[int, Optional[int]]

ENTRY_KEY = 0x55
EXIT_KEY = 0xaa


@dataclass(frozen=True)
class SuperIo:
    name: str
    port: int               # the index port; the data port follows it
    keys: int               # writes of ENTRY_KEY that open the ports
    writes: int             # writes that it takes to change a register
    id_register: int
    ids: range              # what that register may hold, by revision

    def read(self, register: int) -> list[Access]:
        return self._unlocked([(self.port, register), (self.port + 1, None)])

    def write(self, registers: dict[int, int]) -> list[Access]:
        accesses: list[Access] = []
        for register, value in registers.items():
            accesses.append((self.port, register))
            accesses += [(self.port + 1, value)] * self.writes
        return self._unlocked(accesses)

    def _unlocked(self, accesses: list[Access]) -> list[Access]:
        if not self.keys:
            return accesses
        return [*[(self.port, ENTRY_KEY)] * self.keys, *accesses,
                (self.port, EXIT_KEY)]


SUPER_IOS = {chip.name: chip for chip in (
    SuperIo('pc87334', port=0x398, keys=0, writes=2,
            id_register=0x08, ids=range(0x50, 0x58)),
    SuperIo('fdc37c669', port=0x3f0, keys=2, writes=1,
            id_register=0x0d, ids=range(0x03, 0x04)),
    SuperIo('lpc47n227', port=0x2e, keys=1, writes=1,
            id_register=0x0d, ids=range(0x5a, 0x5b)),
)}
