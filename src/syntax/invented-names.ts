import { stemOf } from '../source/paths';

export function fourDigits(count: number): string {
  return String(count).padStart(4, '0');
}

/** A file's name as part of a C identifier: like midl.exe, any other character becomes its code in hexadecimal. */
export function identifierOf(text: string): string {
  return text.replace(/\W/g, (other) => other.charCodeAt(0).toString(16).toUpperCase());
}

/** midl.exe puts the declarations between interfaces into made-up ones, numbered by the interfaces before them. */
export function fileScopeName(path: string, interfacesBefore: number): string {
  return `__MIDL_itf_${identifierOf(stemOf(path))}_0000_${fourDigits(interfacesBefore)}`;
}

const BEYOND_SOURCES = 9000;

/** The tags that midl.exe gives to structs, unions and enums that have none. They show in type libraries. */
export class InventedNames {
  /** Whether the file has names of this form itself, once that has been asked. */
  areInSource: boolean | undefined = undefined;
  private interfaces = 0;
  private current: string | undefined = undefined;
  private count = 0;

  constructor(private readonly path: string) {}

  /** Goes on from a place that another reading has counted up to. */
  resume(interfaces: number, current: string | undefined, count: number): void {
    this.interfaces = interfaces;
    this.current = current;
    this.count = count;
  }

  enterInterface(name: string): void {
    this.current = name;
    this.count = 0;
  }

  leaveInterface(): void {
    this.interfaces++;
    this.current = undefined;
    this.count = 0;
  }

  /** `mayClash` moves the number beyond those of any source, as the SDK's interfaces do for midl.exe in a library. */
  tag(mayClash = false): string {
    const interfaces = this.interfaces + (mayClash ? BEYOND_SOURCES : 0);
    return `__MIDL_${this.current ?? fileScopeName(this.path, interfaces)}_${fourDigits(++this.count)}`;
  }
}
