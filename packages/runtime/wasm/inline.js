// Writes small functions out wherever a JavaScript kernel calls them. V8 inlines only so much into one function, and an
// interpreter such as Hermes inlines nothing.
import ts from "typescript";

/** Each is one expression that names every parameter once and in order, so arguments are evaluated as in a call. */
const PRIMITIVE =
  /^(?:load8|load16|load32|loadWord|store8|store32|storeWord|multiply|leadingZeros|bitLength|flag)$/;
/** A number, or the name of one. Such an argument needs no variable. */
const CONSTANT = /^(?:\d+|[A-Z][A-Z\d_]*)$/;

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

/** Whether a function has no branch, no loop and no variable that changes, so that one expression can stand for it. */
function isStraight({ parameters, body }) {
  const isConstant = (statement) =>
    ts.isVariableStatement(statement) && (statement.declarationList.flags & ts.NodeFlags.Const) !== 0;
  const assignsTo = ({ name }) =>
    new RegExp(`\\b${name.text}(?:\\+\\+|--| (?:[-+*|&^]|<<|>>>?)?= )`).test(body.getText());
  return (
    !parameters.some(assignsTo) &&
    body.statements.every(
      (each) => isConstant(each) || ts.isExpressionStatement(each) || ts.isReturnStatement(each),
    )
  );
}

/**
 * Inlines the primitives. Any other straight function is inlined too if its text, with its own calls written out, has
 * at most `mostCharacters`. `source` comes from esbuild, which lets no local name hide an outer one.
 */
export function inlineCalls(source, mostCharacters) {
  const file = ts.createSourceFile("kernel.js", source, ts.ScriptTarget.Latest, true);
  const functions = new Map(
    file.statements.filter(ts.isFunctionDeclaration).map((node) => [node.name.text, node]),
  );
  const isPrimitive = (node) => PRIMITIVE.test(node.name.text);
  const verdicts = new Map();

  function isSmall(node) {
    if (!verdicts.has(node)) {
      // A function that calls itself stays a function.
      verdicts.set(node, false);
      verdicts.set(
        node,
        isStraight(node) && rewrite(node.body, expander(new Map(), [])).length <= mostCharacters,
      );
    }
    return verdicts.get(node);
  }

  /** One expression for a call. The parameters and constants of the callee become `variables` of the caller. */
  function writeOut(callee, given, variables) {
    const values = new Map();
    const steps = [];
    const bind = ({ name }, value) => {
      const isDirect = isPrimitive(callee) || CONSTANT.test(value);
      const variable = `$${variables.length}`;
      values.set(name.text, isDirect ? `(${value})` : variable);
      if (isDirect) return;
      variables.push(variable);
      steps.push(`${variable} = ${value}`);
    };
    const textOf = (node) => rewrite(node, expander(values, variables));
    for (const [index, parameter] of callee.parameters.entries()) bind(parameter, given[index]);
    for (const statement of callee.body.statements) {
      if (!ts.isVariableStatement(statement)) steps.push(textOf(statement.expression));
      else for (const each of statement.declarationList.declarations) bind(each, textOf(each.initializer));
    }
    return `(${steps.join(", ")})`;
  }

  function expander(values, variables) {
    return function expand(node) {
      if (ts.isIdentifier(node)) return node.parent.name === node ? undefined : values.get(node.text);
      const callee = ts.isCallExpression(node) && functions.get(node.expression.getText());
      if (!callee || !(isPrimitive(callee) || isSmall(callee))) return undefined;
      return writeOut(
        callee,
        node.arguments.map((argument) => rewrite(argument, expand)),
        variables,
      );
    };
  }

  return rewrite(file, (node) => {
    if (!ts.isFunctionDeclaration(node)) return undefined;
    if (isPrimitive(node)) return "";
    const variables = [];
    const text = rewrite(node, expander(new Map(), variables));
    return variables.length === 0 ? text : text.replace("{", () => `{ var ${variables.join(", ")};`);
  });
}
