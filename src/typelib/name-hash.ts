/**
 * `LHashValOfNameSys`, as [MS-OAUT] 2.2.51 defines it. Each byte stands for a weight that ignores case, and in most
 * locales accents. The weights are those that oleaut32 gives for one-byte names.
 */

const SEED = 0x0deadbee;
const MULTIPLIER = 37;
const MODULUS = 65599;

interface Collation {
  /** Pairs of an ASCII character and its weight, where that is not its upper case. */
  readonly ascii: string;
  /** The weights of 0x80 to 0xff, in hexadecimal. */
  readonly high: string;
}

const WESTERN: Collation = {
  ascii: '/\0WVYUwVyU',
  high: `7f7f8246848586877f89538b8c7f7f7f7f919293949596969899539b8c7f7f55\
a0a1a2a3a4a5a6a7a8a941abac96aeafb0b13233b4b5b6b7b8314fbbbcbdbebf41414141414141434545454549494949\
444e4f4f4f4f4fd74f5555555555dedf41414141414141434545454549494949444e4f4f4f4f4ff74f5555555555de55`,
};

const CENTRAL_EUROPEAN: Collation = {
  ascii: '/\0',
  high: `7f7f827f848586877f89538b53545a5a7f919293949596967f99539b53545a5a\
a07fa24ca441a6a7a8a953abac96ae5ab0b1b24cb4b5b6b7b84153bb4cbd4c5a52414141414c43434345454545494944\
d04e4e4f4f4f4fd752555555555954df52414141414c43434345454545494944d04e4e4f4f4f4ff752555555555954ff`,
};

const RUSSIAN: Collation = {
  ascii: '',
  high: `80818246848586875e898a8b8c8d8e8f909192939495969798999a9b9c9d9e9f\
a0a1a2a3a4a5a6a7a8a9aaabacadaeafb0b13233b4b5b6b7b831babbbcbdbebfc0c1c2c3c4c5c6c7c8c9cacbcccdcecf\
d0d1d2d3d4d5d6d7d8d9dadbdcdddedfe0e1e2e3e4e5e6e7e8e9eaeaecededefeff1f2f3f3f5f5f7f8f9fafbfc0000ff`,
};

const GREEK: Collation = {
  ascii: '\x7f\0',
  high: `00008246848586870089008b000000000091929394952d2d0099009b00000000\
09a1a2a3a4a5a6a7a8a900abac2dae2db0b13233b4b5b6b7b8b9babbbcbdbebfbaa2c2c3c4b8c6b9c8bacacbcccdcebc\
d0d100d3d4bed6d7d8bfbabea2b8b9babea2c2c3c4b8c6b9c8bacacbcccdcebcd0d1d3d3d4bed6d7d8bfbabebcbebf00`,
};

const ICELANDIC: Collation = {
  ascii: '\x7f\0',
  high: `00008246848586870089538b8c0000000091929394952d2d9899539b8c000059\
09a1a2a3a4a5a6a7a8a941abac2daeafb0b13233b4b5b6b7b8314fbbbcbdbebf41c141414141c64345c9454549cd4949\
d04e4fd34f4fd6d7d655da5555dddedf41c141414141c64345c9454549cd4949d04e4fd34f4fd6f7d655da5555ddde59`,
};

const TURKISH: Collation = {
  ascii: '\x7f\0',
  high: `00008246848586870089538b8c0000000091929394952d2d9899539b8c000059\
09a1a2a3a4a5a6a7a8a941abac2daeafb0b13233b4b5b6b7b8314fbbbcbdbebf414141414141c6c74545454549494949\
d04e4f4f4f4fd6d74f555555dcdddedf414141414141c6c74545454549494949d04e4f4f4f4fd6f74f555555dcddde59`,
};

const NYNORSK: Collation = {
  ascii: '\x7f\0',
  high: `00008246848586870089538b8c0000000091929394952d2d9899539b8c000059\
09a1a2a3a4a5a6a7a8a941abac2daeafb0b13233b4b5b6b7b8314fbbbcbdbebf41414141c4c5c4434545454549494949\
444e4f4f4f4fd6d7d65555555959dedf41414141c4c5c4434545454549494949444e4f4f4f4fd6f7d65555555959de59`,
};

const HEBREW: Collation = {
  ascii: '/\0',
  high: `7f7f8246848586877f89538b8c7f7f7f7f919293949596969899539b8c7f7f59\
a0a1a2a3a4a5a6a7a8a941abac96aeafb0b13233b4b5b6b7b8314fbbbcbdbebf414141414141c6434545454549494949\
d04e4f4f4f4f4fd74f5555555559dedf414141414141c6434545454549494949d04e4f4f4f4f4ff74f5555555559de59`,
};

const ARABIC: Collation = {
  ascii: '',
  high: `80818246848586875e898a8b8c8d8e8f909192939495969798999a9b8c9d009f\
a0a1a2a3a4a5a6a7a8a9aaabacadaeafb0b13233b4b5b6b7b831babbbcbdbebfc0c1c2c1c1c1c1c7c8c9c9cbcccdcecf\
d0d1d2d3d4d5d6d7d8d9dadb00dddedf41e141e3e4e5e64345454545ecec4949f0f1f2f34ff5f6f7f855fa55550000ff`,
};

const PRIMARY_LANGUAGE_MASK = 0x3ff;
const LANG_ARABIC = 0x01;

function collationOf(lcid: number): Collation {
  switch (lcid) {
    case 0x405: // Czech
    case 0x40e: // Hungarian
    case 0x415: // Polish
    case 0x41b: // Slovak
      return CENTRAL_EUROPEAN;
    case 0x419:
      return RUSSIAN;
    case 0x408:
      return GREEK;
    case 0x40f:
      return ICELANDIC;
    case 0x41f:
      return TURKISH;
    case 0x814:
      return NYNORSK;
    case 0x40d:
      return HEBREW;
    case 0x429: // Persian
      return ARABIC;
    default:
      return (lcid & PRIMARY_LANGUAGE_MASK) === LANG_ARABIC ? ARABIC : WESTERN;
  }
}

export class NameHasher {
  private readonly weights = new Uint8Array(256);

  constructor(lcid: number) {
    const { ascii, high } = collationOf(lcid);
    for (let code = 0; code < 0x80; code++) {
      this.weights[code] = code >= 0x61 && code <= 0x7a ? code - 0x20 : code;
      this.weights[0x80 + code] = Number.parseInt(high.slice(2 * code, 2 * code + 2), 16);
    }
    for (let i = 0; i < ascii.length; i += 2) this.weights[ascii.charCodeAt(i)] = ascii.charCodeAt(i + 1);
  }

  /** The 16 bits that a library stores, for the name in `bytes` from `start` to `end`. */
  hash(bytes: Uint8Array, start: number, end: number): number {
    let sum = SEED;
    for (let i = start; i < end; i++) sum = (Math.imul(sum, MULTIPLIER) + this.weights[bytes[i]]) | 0;
    return ((sum >>> 0) % MODULUS) & 0xffff;
  }
}
