import { version } from '../../package.json';
import type { Options } from '../options';

/** A configure script, such as vkd3d's, takes what follows "version" for the widl that it has found. */
export function versionText({ dialect }: Options): string {
  return `midlc ${version}${dialect === 'widl' ? ', in place of widl version 8.0' : ''}\n`;
}

export const helpText = `midlc ${version}: a MIDL compiler

Usage:
  midlc [switches] FILE...     compile IDL or ODL
  midlc decompile FILE         print a .tlb, .dll, .ocx, .exe, .olb or .winmd as IDL
  midlc diff OLD NEW           say whether NEW may ship in OLD's place
  midlc format [--check] FILE...
                               lay out IDL in place; with --check, only say which files would change
  midlc lsp --stdio            run the language server, for an editor
  midlc playground [--port N]  serve a page that compiles in the browser

midl.exe's switches start with / or -, and may stand in @response files.

Input:
  /I DIR  /D NAME[=VALUE]  /U NAME     search folders and macros
  /acf FILE  /app_config               application configuration
  /mktyplib203  /osf                   MkTypLib's or DCE's rules
  /lcid N  --codepage N                the code page of files that are not Unicode
  --library-dir DIR                    one more folder for importlib

Output:
  /out DIR                             where files go
  /h /iid /proxy /dlldata /cstub /sstub /tlb FILE
                                       the name of one output; nul for none
  /notlb  /client none  /server none   leave an output out
  --emit LIST                          only these: header,iid,proxy,dlldata,client,server,tlb,winmd,json
  /Zs                                  check, and write nothing
  --preprocess                         print the preprocessor's text, and compile nothing
  --list-outputs                       print what would be written
  --depfile FILE                       write a Makefile rule of the files read

Target:
  /env win32|x64|arm64                 default x64
  /Zp N  /char signed|unsigned|ascii7  packing, and the sign of C's char
  --midl-version 5|6|7|8               the type library of that midl.exe
  /prefix client|server|all TEXT       prefix the names of RPC routines

Windows Runtime:
  /winrt  /winmd FILE                  write metadata; several inputs go into the one FILE
  /reference FILE  /metadata_dir DIR   metadata whose types may be used
  /ns_prefix  /enum_class              the header's namespace ABI, and scoped enums
  /nomidl  /nomd                       only metadata and the header; no metadata

Messages:
  /W0 to /W4  /WX  /no_warn            warning level; warnings as errors
  --diagnostics pretty|msvc|json       default: pretty on a terminal, else msvc

For diff:
  --old-include DIR  --new-include DIR search folders of one side
  --old-switches TEXT  --new-switches TEXT
                                       other switches of one side
  --accept SUBJECT                     let the findings of one subject pass
  --format text|json                   of the findings

Other:
  --jobs N                             threads for many inputs
  /confirm  --version  --help

Exit status: 0 done, 1 errors in the input, 2 a wrong command.
For diff: 0 may ship, 1 may not, 2 a wrong command or errors in an input.
docs/command-line.md lists every switch, and docs/diff.md those of diff.
`;

/** For `/confirm`. */
export function settingsText(inputs: readonly string[], options: Options): string {
  const lines = Object.entries({ inputs, ...options, emit: [...options.emit] }).map(([name, value]) => {
    return `  ${name.padEnd(18)} ${value === undefined ? 'not set' : JSON.stringify(value)}\n`;
  });
  return `${versionText(options)}${lines.join('')}`;
}
