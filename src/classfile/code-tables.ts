// The rows of the attribute table for what is inside Code (JVMS 4.7.3), with byte offsets as they are stored.
import { typeAnnotation } from "./annotations.js";
import { scanAttributes, type Layouts } from "./attribute-list.js";
import * as is from "./layout.js";
import { frameDelta } from "./stack-map.js";

const variables = (
  type: is.Layout<string>,
): is.Layout<readonly { start: number; length: number; name: string; type: string; slot: number }[]> =>
  is.list(is.record({ start: is.u2, length: is.u2, name: is.name, type, slot: is.u2 }));

export const exceptionTable = is.list(
  is.record({ start: is.u2, end: is.u2, target: is.u2, type: is.optional(is.className) }),
);

export const CODE_ROWS = {
  LineNumberTable: is.list(is.record({ start: is.u2, line: is.u2 })),
  LocalVariableTable: variables(is.descriptor),
  LocalVariableTypeTable: variables(is.signature),
  StackMapTable: is.list(frameDelta),
  RuntimeVisibleTypeAnnotations: is.list(typeAnnotation),
  RuntimeInvisibleTypeAnnotations: is.list(typeAnnotation),
};

export type CodeTables = { [N in keyof typeof CODE_ROWS]: is.ValueOf<(typeof CODE_ROWS)[N]> };

export const codeLayouts: Layouts = new Map(Object.entries(CODE_ROWS));

export function scanCode(input: is.Input, visitor: is.IndexVisitor): void {
  input.skip(4);
  const start = input.skip(input.u4());
  visitor.instructions?.(start, input.position);
  exceptionTable.scan(input, visitor);
  scanAttributes(input, codeLayouts, visitor);
}
