// Walks a message and everything inside it, by the schema.
import type { Message, Visited } from "./model.js";
import { isMessage, isText, SCHEMA, type FieldKind, type MessageName, type TextKind } from "./schema.js";
import type { Fields } from "./wire.js";

/** Each function gives the new value, or undefined to leave it out. A message is visited after its parts. */
export type Rewriter = {
  readonly [Name in keyof Visited]?: (message: Visited[Name], original: Visited[Name]) => Visited[Name] | undefined;
} & { readonly text?: (text: string, kind: TextKind) => string | undefined };

/** Rewrites what is inside the message, but does not visit the message itself. */
export function rewrite<T extends Message>(name: MessageName, message: T, rewriter: Rewriter): T {
  const copy: Fields = { ...(message as Fields) };
  for (const [, key, kind, repeated] of SCHEMA[name]) {
    const value = copy[key];
    if (value === undefined || !(isMessage(kind) || (isText(kind) && rewriter.text))) continue;
    if (!repeated) copy[key] = rewriteValue(kind, value, rewriter);
    else if ((value as unknown[]).length > 0)
      copy[key] = (value as unknown[]).flatMap((item) => rewriteValue(kind, item, rewriter) ?? []);
  }
  return copy as T;
}

function rewriteValue(kind: FieldKind, value: unknown, rewriter: Rewriter): unknown {
  if (isText(kind)) return rewriter.text!(value as string, kind);
  const inner = rewrite(kind as MessageName, value as Message, rewriter);
  const visit = rewriter[kind as keyof Visited] as ((message: Message, original: unknown) => unknown) | undefined;
  return visit ? visit(inner, value) : inner;
}

export function forEachMessage(name: MessageName, message: Message, visit: (message: Message) => void): void {
  visit(message);
  for (const [, key, kind, repeated] of SCHEMA[name]) {
    const value = (message as Fields)[key];
    if (value === undefined || !isMessage(kind)) continue;
    for (const item of repeated ? (value as Message[]) : [value as Message]) forEachMessage(kind, item, visit);
  }
}

/** Whether a class id anywhere in the message passes the test. */
export function namesClass(name: MessageName, message: Message, test: (classId: string) => boolean): boolean {
  let found = false;
  rewrite(name, message, {
    text: (text, kind) => {
      found ||= kind === "classId" && test(text);
      return text;
    },
  });
  return found;
}
