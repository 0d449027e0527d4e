// The decoded messages, as far as the code looks into them; schema.ts has every field. Strings and types stand in
// place of their indexes. A class id is spelt `com/acme/Outer.Inner`, with a leading dot if the class is local.

/** A field that has no row in the schema, or whose row says `opaque`. */
export interface RawField {
  readonly number: number;
  readonly wireType: number;
  readonly bytes: Uint8Array;
}

export interface Message {
  readonly unknown?: readonly RawField[];
}

export interface KotlinAnnotation extends Message {
  readonly classId: string;
  readonly arguments: readonly { readonly name: string; readonly value?: AnnotationValue }[];
}

export interface AnnotationValue extends Message {
  readonly kind?: number;
  readonly classId?: string;
  readonly enumEntry?: string;
  readonly annotation?: KotlinAnnotation;
}

export const Projection = { in: 0, out: 1, invariant: 2, star: 3 } as const;

export interface TypeArgument extends Message {
  readonly projection?: number;
  readonly type?: KotlinType;
}

export interface KotlinType extends Message {
  readonly arguments: readonly TypeArgument[];
  readonly nullable?: number;
  readonly classId?: string;
  readonly aliasId?: string;
  readonly parameterId?: number;
  readonly parameterName?: string;
  /** These two make a platform type, whose other fields are its lower bound. */
  readonly flexibility?: string;
  readonly upperBound?: KotlinType;
  readonly abbreviation?: KotlinType;
}

export interface TypeParameter extends Message {
  readonly id: number;
  readonly name: string;
}

export interface TypeTable extends Message {
  readonly types: readonly KotlinType[];
  readonly firstNullable?: number;
}

/** A part that is left out follows from the Kotlin declaration. */
export interface Signature extends Message {
  readonly name?: string;
  readonly descriptor?: string;
}

export interface Flagged extends Message {
  readonly flags?: number;
  readonly oldFlags?: number;
}

export interface ValueParameter extends Flagged {
  readonly name: string;
  readonly type?: KotlinType;
}

export interface KotlinConstructor extends Flagged {
  readonly parameters: readonly ValueParameter[];
  readonly signature?: Signature;
}

export interface Callable extends Flagged {
  readonly name: string;
  readonly returnType?: KotlinType;
  readonly receiver?: KotlinType;
  readonly contextReceivers: readonly KotlinType[];
  readonly contextParameters: readonly ValueParameter[];
}

export interface KotlinFunction extends Callable, KotlinConstructor {
  readonly contract?: Message;
}

export interface PropertySignature extends Message {
  readonly field?: Signature;
  /** The synthetic method that carries the property's annotations. */
  readonly holder?: Signature;
  readonly getter?: Signature;
  readonly setter?: Signature;
  readonly delegateMethod?: Signature;
}

export interface KotlinProperty extends Callable {
  readonly getterFlags?: number;
  readonly setterFlags?: number;
  readonly setterParameter?: ValueParameter;
  readonly getterAnnotations?: readonly KotlinAnnotation[];
  readonly setterAnnotations?: readonly KotlinAnnotation[];
  readonly signature?: PropertySignature;
}

export interface TypeAlias extends Flagged {
  readonly name: string;
  readonly underlying?: KotlinType;
  readonly expanded?: KotlinType;
}

/** A class, or the top-level declarations of one file. */
export interface Container extends Message {
  readonly functions: readonly KotlinFunction[];
  readonly properties: readonly KotlinProperty[];
  readonly typeAliases: readonly TypeAlias[];
  /** Local delegated properties. Code names each by its index, as `<v#0>`. */
  readonly localProperties: readonly KotlinProperty[];
}

export interface KotlinClass extends Container, Flagged {
  readonly classId: string;
  readonly companion?: string;
  readonly typeParameters: readonly TypeParameter[];
  readonly supertypes: readonly KotlinType[];
  readonly nestedClasses: readonly string[];
  readonly constructors: readonly KotlinConstructor[];
  readonly enumEntries: readonly { readonly name: string }[];
  readonly sealedSubclasses: readonly string[];
}

/** The messages that a rewrite can be asked to visit. */
export interface Visited {
  Annotation: KotlinAnnotation;
  Value: AnnotationValue;
  Type: KotlinType;
  TypeArgument: TypeArgument;
  Constructor: KotlinConstructor;
  Function: KotlinFunction;
  Property: KotlinProperty;
}

export function isClass(container: Container): container is KotlinClass {
  return "constructors" in container;
}
