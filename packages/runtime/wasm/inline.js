// Writes the smallest primitives out wherever a JavaScript kernel calls them. V8 inlines only so much into one
// function, and an interpreter such as Hermes inlines nothing.
import ts from "typescript";

/** Each is one expression that names every parameter once and in order, so arguments are evaluated as in a call. */
const INLINED =
  /^(?:load8|load16|load32|loadWord|store8|store32|storeWord|multiply|leadingZeros|bitLength|flag)$/;

/** The text of `node`, with what `replace` gives in place of any part for which it gives something. */
function rewrite(node, replace) {
  const replaced = replace(node);
  if (replaced !== undefined) return replaced;
  const { text } = node.getSourceFile();
  let result = "";
  let reached = node.getStart();
  node.forEachChild((child) => {
    result += text.slice(reached, child.getStart()) + rewrite(child, replace);
    reached = child.end;
  });
  return result + text.slice(reached, node.end);
}

export function inlinePrimitives(source) {
  const file = ts.createSourceFile("kernel.js", source, ts.ScriptTarget.Latest, true);
  const isInlined = (node) => ts.isFunctionDeclaration(node) && INLINED.test(node.name.text);
  const primitives = new Map(file.statements.filter(isInlined).map((node) => [node.name.text, node]));
  const expand = (values) => (node) => {
    if (isInlined(node)) return "";
    if (ts.isIdentifier(node)) return values.get(node.text);
    const primitive = ts.isCallExpression(node) && primitives.get(node.expression.getText());
    if (!primitive) return undefined;
    const given = primitive.parameters.map(({ name }, index) => [
      name.text,
      `(${rewrite(node.arguments[index], expand(values))})`,
    ]);
    return `(${rewrite(primitive.body.statements[0].expression, expand(new Map(given)))})`;
  };
  return rewrite(file, expand(new Map()));
}
