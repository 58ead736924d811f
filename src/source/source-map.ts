export class SourceMap {}
