// The messages of Kotlin's metadata.proto, jvm_metadata.proto and jvm_module.proto, up to Kotlin 2.2. Reading, writing
// and rewriting all go through this table, so a new field is one new row. A field without a row survives as bytes.

/** Indexes into the string table. They differ in how relocation treats them. */
export type TextKind = "name" | "classId" | "descriptor" | "internalName";

/** `typeId` is an index into the type table, and `opaque` holds no index and is copied as it is. */
type ScalarKind = TextKind | "int" | "utf8" | "typeId" | "opaque";

export type MessageName =
  | "Annotation"
  | "Argument"
  | "Value"
  | "Type"
  | "TypeArgument"
  | "TypeParameter"
  | "TypeTable"
  | "Class"
  | "Package"
  | "Constructor"
  | "Function"
  | "Property"
  | "ValueParameter"
  | "TypeAlias"
  | "EnumEntry"
  | "Requirement"
  | "RequirementTable"
  | "Contract"
  | "Effect"
  | "Expression"
  | "Signature"
  | "PropertySignature"
  | "StringTable"
  | "StringRecord"
  | "Module"
  | "PackageParts";

export type FieldKind = ScalarKind | MessageName;
export type Field = readonly [number: number, name: string, kind: FieldKind, repeated?: "repeated" | "packed"];

/** A type is either written in place or is an index into the type table. Both are read into one property. */
const type = (name: string, inPlace: number, byId: number): Field[] => [
  [inPlace, name, "Type"],
  [byId, name, "typeId"],
];
const types = (name: string, inPlace: number, byId: number): Field[] => [
  [inPlace, name, "Type", "repeated"],
  [byId, name, "typeId", "packed"],
];
const annotations = (number: number, name = "annotations"): Field => [number, name, "Annotation", "repeated"];

export const TYPE_TABLE_FIELD = 30;
const typeTable: Field = [TYPE_TABLE_FIELD, "typeTable", "TypeTable"];
const requirements: Field = [31, "requirements", "int", "repeated"];
const container: Field[] = [
  typeTable,
  [32, "requirementTable", "RequirementTable"],
  [101, "moduleName", "name"],
  [102, "localProperties", "Property", "repeated"],
];

export const SCHEMA: Readonly<Record<MessageName, readonly Field[]>> = {
  Annotation: [
    [1, "classId", "classId"],
    [2, "arguments", "Argument", "repeated"],
  ],
  Argument: [
    [1, "name", "name"],
    [2, "value", "Value"],
  ],
  Value: [
    [1, "kind", "int"],
    [2, "integer", "opaque"],
    [3, "float", "opaque"],
    [4, "double", "opaque"],
    [5, "text", "name"],
    [6, "classId", "classId"],
    [7, "enumEntry", "name"],
    [8, "annotation", "Annotation"],
    [9, "elements", "Value", "repeated"],
    [10, "flags", "int"],
    [11, "dimensions", "int"],
  ],
  Type: [
    [1, "flags", "int"],
    [2, "arguments", "TypeArgument", "repeated"],
    [3, "nullable", "int"],
    [4, "flexibility", "name"],
    ...type("upperBound", 5, 8),
    [6, "classId", "classId"],
    [7, "parameterId", "int"],
    [9, "parameterName", "name"],
    ...type("outer", 10, 11),
    [12, "aliasId", "classId"],
    ...type("abbreviation", 13, 14),
    annotations(100),
    [101, "raw", "int"],
  ],
  TypeArgument: [[1, "projection", "int"], ...type("type", 2, 3)],
  TypeParameter: [
    [1, "id", "int"],
    [2, "name", "name"],
    [3, "reified", "int"],
    [4, "variance", "int"],
    ...types("bounds", 5, 6),
    annotations(100),
  ],
  TypeTable: [
    [1, "types", "Type", "repeated"],
    [2, "firstNullable", "int"],
  ],
  Class: [
    [1, "flags", "int"],
    [3, "classId", "classId"],
    [4, "companion", "name"],
    [5, "typeParameters", "TypeParameter", "repeated"],
    ...types("supertypes", 6, 2),
    [7, "nestedClasses", "name", "packed"],
    [8, "constructors", "Constructor", "repeated"],
    [9, "functions", "Function", "repeated"],
    [10, "properties", "Property", "repeated"],
    [11, "typeAliases", "TypeAlias", "repeated"],
    [13, "enumEntries", "EnumEntry", "repeated"],
    [16, "sealedSubclasses", "classId", "packed"],
    [17, "underlyingProperty", "name"],
    ...type("underlyingType", 18, 19),
    ...types("contextReceivers", 20, 21),
    [22, "underlyingProperties", "name", "packed"],
    ...types("underlyingTypes", 23, 24),
    annotations(25),
    requirements,
    ...container,
    [103, "copiedFrom", "internalName"],
    [104, "jvmFlags", "int"],
  ],
  Package: [
    [3, "functions", "Function", "repeated"],
    [4, "properties", "Property", "repeated"],
    [5, "typeAliases", "TypeAlias", "repeated"],
    ...container,
  ],
  Constructor: [
    [1, "flags", "int"],
    [2, "parameters", "ValueParameter", "repeated"],
    annotations(3),
    requirements,
    [100, "signature", "Signature"],
  ],
  Function: [
    [1, "oldFlags", "int"],
    [2, "name", "name"],
    ...type("returnType", 3, 7),
    [4, "typeParameters", "TypeParameter", "repeated"],
    ...type("receiver", 5, 8),
    [6, "parameters", "ValueParameter", "repeated"],
    [9, "flags", "int"],
    ...types("contextReceivers", 10, 11),
    annotations(12),
    [13, "contextParameters", "ValueParameter", "repeated"],
    typeTable,
    requirements,
    [32, "contract", "Contract"],
    annotations(34, "receiverAnnotations"),
    [100, "signature", "Signature"],
    [101, "copiedFrom", "internalName"],
  ],
  Property: [
    [1, "oldFlags", "int"],
    [2, "name", "name"],
    ...type("returnType", 3, 9),
    [4, "typeParameters", "TypeParameter", "repeated"],
    ...type("receiver", 5, 10),
    [6, "setterParameter", "ValueParameter"],
    [7, "getterFlags", "int"],
    [8, "setterFlags", "int"],
    [11, "flags", "int"],
    ...types("contextReceivers", 12, 13),
    annotations(14),
    annotations(15, "getterAnnotations"),
    annotations(16, "setterAnnotations"),
    [17, "contextParameters", "ValueParameter", "repeated"],
    requirements,
    annotations(33, "receiverAnnotations"),
    annotations(34, "fieldAnnotations"),
    annotations(35, "delegateAnnotations"),
    [100, "signature", "PropertySignature"],
    [101, "jvmFlags", "int"],
  ],
  ValueParameter: [
    [1, "flags", "int"],
    [2, "name", "name"],
    ...type("type", 3, 5),
    ...type("varargType", 4, 6),
    annotations(7),
    [8, "defaultValue", "Value"],
  ],
  TypeAlias: [
    [1, "flags", "int"],
    [2, "name", "name"],
    [3, "typeParameters", "TypeParameter", "repeated"],
    ...type("underlying", 4, 5),
    ...type("expanded", 6, 7),
    annotations(8),
    requirements,
  ],
  EnumEntry: [[1, "name", "name"], annotations(2)],
  Requirement: [
    [1, "version", "int"],
    [2, "fullVersion", "int"],
    [3, "level", "int"],
    [4, "errorCode", "int"],
    [5, "message", "name"],
    [6, "versionKind", "int"],
  ],
  RequirementTable: [[1, "requirements", "Requirement", "repeated"]],
  Contract: [[1, "effects", "Effect", "repeated"]],
  Effect: [
    [1, "kind", "int"],
    [2, "arguments", "Expression", "repeated"],
    [3, "condition", "Expression"],
    [4, "invocationKind", "int"],
    [5, "conditionKind", "int"],
  ],
  Expression: [
    [1, "flags", "int"],
    [2, "parameter", "int"],
    [3, "constant", "int"],
    ...type("instanceOf", 4, 5),
    [6, "and", "Expression", "repeated"],
    [7, "or", "Expression", "repeated"],
  ],
  Signature: [
    [1, "name", "name"],
    [2, "descriptor", "descriptor"],
  ],
  PropertySignature: [
    [1, "field", "Signature"],
    [2, "holder", "Signature"],
    [3, "getter", "Signature"],
    [4, "setter", "Signature"],
    [5, "delegateMethod", "Signature"],
  ],
  StringTable: [
    [1, "records", "StringRecord", "repeated"],
    [5, "localNames", "int", "packed"],
  ],
  StringRecord: [
    [1, "range", "int"],
    [2, "predefined", "int"],
    [3, "operation", "int"],
    [4, "substring", "int", "packed"],
    [5, "replaceChar", "int", "packed"],
    [6, "text", "utf8"],
  ],
  Module: [
    [1, "packages", "PackageParts", "repeated"],
    [3, "jvmPackages", "utf8", "repeated"],
  ],
  PackageParts: [
    [1, "name", "utf8"],
    [2, "parts", "utf8", "repeated"],
    [3, "facadeIds", "int", "packed"],
    [4, "facades", "utf8", "repeated"],
    [5, "movedParts", "utf8", "repeated"],
    [6, "movedPackageIds", "int", "packed"],
    [7, "movedFacadeIds", "int", "packed"],
  ],
};

export function isMessage(kind: FieldKind): kind is MessageName {
  return kind in SCHEMA;
}

export function isText(kind: FieldKind): kind is TextKind {
  return kind === "name" || kind === "classId" || kind === "descriptor" || kind === "internalName";
}
