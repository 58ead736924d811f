project('kettle', 'c')

# On the PATH if midlc is installed; otherwise the one in this checkout.
midlc = find_program('midlc', '../../bin/midlc.js', native: true)
env = {'x86': 'win32', 'x86_64': 'x64', 'aarch64': 'arm64'}[host_machine.cpu_family()]
compile_idl = [midlc, '/env', env, '/out', '@OUTDIR@', '--depfile', '@DEPFILE@', '@INPUT@']

units = custom_target('units', input: 'units.idl', output: 'units.h', depfile: 'units.d', command: compile_idl)
kettle = custom_target('kettle', input: 'kettle.idl', output: ['kettle.h', 'kettle_i.c'], depfile: 'kettle.d',
                       command: compile_idl)

executable('kettle', 'main.c', units, kettle)
