project('kettle', 'c')

# On the PATH if midlc is installed; otherwise the one in this checkout.
midlc = find_program('midlc', '../../bin/midlc.js', native: true)
env = {'x86': 'win32', 'x86_64': 'x64', 'aarch64': 'arm64'}[host_machine.cpu_family()]

# One process takes all the files, and reads their imports once.
idl = custom_target('idl', input: ['kettle.idl', 'units.idl'], output: ['kettle.h', 'kettle_i.c', 'units.h'],
                    depfile: 'idl.d', command: [midlc, '/env', env, '/out', '@OUTDIR@', '--depfile', '@DEPFILE@', '@INPUT@'])

executable('kettle', 'main.c', idl)
