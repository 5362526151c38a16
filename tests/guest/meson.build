# Real guests. A run is one chip and one group of files; runs go side by side.
pytest = ['-m', 'pytest', '--tap', '-q']

for_the_guest = {'override_options': ['b_sanitize=none'],
                 'build_by_default': false}
guest_programs = [
  executable('ioctls', 'programs/ioctls.c', link_args: '-static',
             kwargs: for_the_guest),
  shared_module('open-for-commands', 'programs/open-for-commands.c',
                name_prefix: '', kwargs: for_the_guest),
]
test_programs += guest_programs

super_ios = ['pc87334', 'fdc37c669', 'lpc47n227']
stand_alone = ['pc8477b', 'i82078,package=64', 'i82078,package=44']

guest_groups = {
  'floppy': [super_ios + stand_alone,
             files('test_bios.py', 'test_floppy_jobs.py',
                   'test_interrupts.py', 'test_real_timing.py',
                   'test_snapshot_jobs.py', 'test_lenient.py')],
  'rom': [super_ios + stand_alone,
          files('test_rom_functions.py', 'test_rom_diskette.py',
                'test_rom_boot.py')],
  'images': [super_ios, files('test_images.py')],
  'cells': [['pc87334'], files('test_cells.py')],
  'boot': [super_ios,
           files('test_grub.py', 'test_syslinux.py', 'test_linux.py',
                 'test_ide.py', 'test_demo.py')],
  'configuration': [super_ios,
                    files('test_firmware.py', 'test_bring_up.py',
                          'test_probes.py', 'test_debugging.py',
                          'test_acpi.py', 'test_planted_mistakes.py')],
  'ports': [super_ios, files('test_ecp.py', 'test_epp.py', 'test_links.py',
                             'test_printer_interrupt.py',
                             'test_serial_interrupt.py')],
  'zip': [super_ios, files('test_zip.py')],
  'host-programs': [['pc87334'], files('test_host_programs.py')],
}

# These groups mostly test code that the chips share. Plain scripts/test runs
# them on the first chip only, by leaving out the suite "other-chips".
shared_code = ['floppy', 'images', 'boot', 'ports']

foreach name, group : guest_groups
  foreach chip : group[0]
    suites = ['guest']
    if name in shared_code and chip != group[0][0]
      suites += 'other-chips'
    endif
    test('@0@-@1@'.format(name, chip.replace(',package=', '-')), system_python,
         args: [pytest, '--chip', chip, group[1]], suite: suites,
         protocol: 'tap', env: test_env, timeout: 1200, priority: 1,
         depends: [test_depends, guest_programs])
  endforeach
endforeach
