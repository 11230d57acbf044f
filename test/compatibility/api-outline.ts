// The exports of a module with their types, and the project's own types that those mention.

import ts from "typescript";
import { packagePath } from "../../src/support/package-root.js";

const { SymbolFlags, TypeFormatFlags, SignatureKind } = ts;
const FORMAT = TypeFormatFlags.NoTruncation | TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;
const ROOT = packagePath().replaceAll("\\", "/");

const isOwn = (symbol) =>
  symbol?.declarations?.some((node) => !node.getSourceFile().isDeclarationFile) ?? false;

const isHidden = (node) =>
  (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0 ||
  (node.name !== undefined && ts.isPrivateIdentifier(node.name)) ||
  ts.getJSDocTags(node).some(({ tagName }) => tagName.text === "internal");

export function outlineApi(entry) {
  const { config } = ts.readConfigFile(packagePath("tsconfig.json"), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
  const program = ts.createProgram([entry], options);
  const checker = program.getTypeChecker();
  const outline = new Outline(checker);
  const exported = outline.ofModule(checker.getSymbolAtLocation(program.getSourceFile(entry)), "");
  const parts = ["# Exported", ...exported, "# Mentioned by the exports", ...outline.ofMentioned()];
  return `${parts.join("\n").replaceAll(`"${ROOT}/`, '"')}\n`;
}

class Outline {
  visited = new Set();
  described = new Set();
  mentioned = new Set();

  constructor(checker) {
    this.checker = checker;
  }

  ofModule(module, prefix) {
    const exports = this.checker.getExportsOfModule(module);
    const sorted = exports.toSorted((left, right) => (left.name < right.name ? -1 : 1));
    return sorted.flatMap((each) => {
      const symbol = each.flags & SymbolFlags.Alias ? this.checker.getAliasedSymbol(each) : each;
      return symbol.flags & SymbolFlags.ValueModule
        ? this.ofModule(symbol, `${prefix}${each.name}.`)
        : this.ofSymbol(symbol, prefix + each.name);
    });
  }

  /** Describing one type may mention others, which the loop then reaches too. */
  ofMentioned() {
    const blocks = [];
    for (const symbol of this.mentioned) {
      if (!this.described.has(symbol)) {
        blocks.push(this.ofSymbol(symbol, symbol.name));
      }
    }
    return blocks.sort();
  }

  ofSymbol(symbol, name) {
    this.described.add(symbol);
    if (!(symbol.flags & SymbolFlags.Type)) {
      return `${name}: ${this.ofType(this.checker.getTypeOfSymbol(symbol))}`;
    }
    const type = this.checker.getDeclaredTypeOfSymbol(symbol);
    const parameters = symbol.declarations[0].typeParameters?.map((node) => node.getText());
    const title = parameters ? `${name}<${parameters.join(", ")}>` : name;
    if (symbol.flags & SymbolFlags.TypeAlias) {
      this.visitParts(type);
      return `type ${title} = ${this.ofType(type, TypeFormatFlags.InTypeAlias)}`;
    }
    if (!(symbol.flags & SymbolFlags.Class)) {
      return [`interface ${title}`, ...this.ofMembers(type, "")].join("\n  ");
    }
    const statics = this.ofMembers(this.checker.getTypeOfSymbol(symbol), "static ");
    const base = type.getBaseTypes().map((each) => ` extends ${this.ofType(each)}`);
    return [`class ${title}${base}`, ...statics, ...this.ofMembers(type, "")].join("\n  ");
  }

  ofMembers(type, prefix) {
    const members = type.getProperties().filter((member) => {
      return isOwn(member) && !member.declarations.every(isHidden);
    });
    const lines = members.map((member) => {
      const name = this.checker.symbolToString(member);
      const mark = member.flags & SymbolFlags.Optional ? "?" : "";
      return `${prefix}${name}${mark}: ${this.ofType(this.checker.getTypeOfSymbol(member))}`;
    });
    const signatures = [SignatureKind.Call, SignatureKind.Construct].flatMap((kind) =>
      this.checker
        .getSignaturesOfType(type, kind)
        .filter(({ declaration }) => declaration === undefined || !isHidden(declaration))
        .map((signature) => {
          this.visitSignature(signature);
          return this.checker.signatureToString(signature, undefined, FORMAT, kind);
        }),
    );
    return [...signatures, ...lines.sort()];
  }

  ofType(type, flags = 0) {
    this.visit(type);
    return this.checker.typeToString(type, undefined, FORMAT | flags);
  }

  visit(type) {
    if (this.visited.has(type)) {
      return;
    }
    this.visited.add(type);
    const isReference = type.objectFlags & ts.ObjectFlags.Reference;
    const held = type.aliasTypeArguments ?? (isReference && this.checker.getTypeArguments(type));
    for (const argument of held || []) {
      this.visit(argument);
    }
    const symbol = type.aliasSymbol ?? type.symbol;
    const named = SymbolFlags.TypeAlias | SymbolFlags.Class | SymbolFlags.Interface;
    if (symbol?.flags & named) {
      if (isOwn(symbol)) {
        this.mentioned.add(symbol);
      }
    } else if (!isReference && !(symbol?.flags & SymbolFlags.ValueModule)) {
      this.visitParts(type);
    }
  }

  visitParts(type) {
    if (type.isUnionOrIntersection()) {
      for (const part of (type.origin ?? type).types ?? type.types) {
        this.visit(part);
      }
    } else if (type.objectFlags & ts.ObjectFlags.Reference) {
      for (const argument of this.checker.getTypeArguments(type)) {
        this.visit(argument);
      }
    } else if (type.flags & ts.TypeFlags.Object) {
      const members = type.getProperties().map((each) => this.checker.getTypeOfSymbol(each));
      const indexed = this.checker.getIndexInfosOfType(type).map((info) => info.type);
      for (const part of [...members, ...indexed]) {
        this.visit(part);
      }
      for (const signature of type.getCallSignatures()) {
        this.visitSignature(signature);
      }
    }
  }

  visitSignature(signature) {
    for (const parameter of signature.parameters) {
      this.visit(this.checker.getTypeOfSymbol(parameter));
    }
    this.visit(signature.getReturnType());
  }
}
