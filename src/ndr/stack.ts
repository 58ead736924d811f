/** How each target's calling convention passes a parameter. The run-time library sees all of them as one stack. */
import type { Site } from '../model/forms';
import type { Program } from '../model/program';
import { pointerSize } from '../options';
import type { Type } from '../syntax/tree';
import { armTypes, type WireType } from './graph';
import { refuse } from './use';

export interface Slot {
  readonly size: number;
  /** The slot holds the value's address. */
  readonly indirect: boolean;
  /** It is an array, so C itself passes the address. */
  readonly decayed: boolean;
  /** It travels in a floating-point register. */
  readonly float: boolean;
}

/** ARM64 passes a record of up to this many floats, or of doubles, in floating-point registers. */
const MAX_FLOAT_MEMBERS = 4;
const DOUBLE_SIZE = 8;
const ARM64_MAX_BY_VALUE = 16;

export function slotOf(program: Program, type: WireType, site: Site): Slot {
  const { target } = program.options;
  const address = { size: pointerSize(target), indirect: true, decayed: false, float: false };
  if (type.kind === 'translated' && !type.presented) {
    refuse(site, `the size of '${type.presentedName}' is unknown`, 'declare it in the IDL, or pass it by pointer');
  }
  const presented = type.kind === 'translated' && type.presented ? program.types.of(type.presented).type : undefined;
  if (type.kind === 'array' || type.kind === 'string' || presented?.kind === 'array')
    return { ...address, decayed: true };

  const { size } = type;
  const name = type.kind === 'scalar' ? type.scalar : presented?.kind === 'base' ? presented.name : undefined;
  const float = name === 'float' || name === 'double';
  if (target === 'x64' && (size > 8 || (size & (size - 1)) !== 0)) return address;
  if (target === 'arm64') {
    const small = size <= MAX_FLOAT_MEMBERS * DOUBLE_SIZE;
    const unit = small && (presented ? presentedFloat(program, presented) : wireFloat(program, type));
    if (!float && unit && size <= unit * MAX_FLOAT_MEMBERS) {
      refuse(site, 'ARM64 passes it in floating-point registers, which a stub cannot describe', 'pass it by pointer');
    }
    if (size > ARM64_MAX_BY_VALUE) return address;
  }
  return { size, indirect: false, decayed: false, float };
}

/** The size of the one floating-point type that all of `sizes` stand for, or else 0. */
function common(sizes: readonly number[]): number {
  return sizes.every((size) => size === sizes[0]) ? (sizes[0] ?? 0) : 0;
}

function wireFloat(program: Program, type: WireType): number {
  switch (type.kind) {
    case 'scalar':
      return type.scalar === 'float' || type.scalar === 'double' ? type.size : 0;
    case 'array':
      return wireFloat(program, type.element);
    case 'struct':
      return common(type.members.map((member) => wireFloat(program, member.type)));
    case 'union':
      return type.selector ? common(armTypes(type.arms).map((arm) => wireFloat(program, arm))) : 0;
    case 'translated':
      return type.presented ? presentedFloat(program, type.presented) : 0;
    default:
      return 0;
  }
}

function presentedFloat(program: Program, declared: Type): number {
  const { type } = program.types.of(declared);
  if (type.kind === 'base') return type.name === 'float' ? 4 : type.name === 'double' ? 8 : 0;
  if (type.kind === 'array') return presentedFloat(program, type.element);
  const definition = type.kind === 'tag' ? program.scope.definitionOf(type) : undefined;
  if (!definition || definition.kind === 'enum' || (definition.kind === 'union' && definition.encapsulated)) return 0;
  return common(definition.fields.map((field) => presentedFloat(program, field.type)));
}
