// A statement. It is built as elements, never parsed as HTML, so whatever a stranger writes in it stays text.

import { Lexer, type MarkedToken, type Token, type Tokens } from "marked";
import type { ComponentChildren, JSX } from "preact";
import { useMemo } from "preact/hooks";

/** Some texts take a Markdown reader very long. One beyond this is shown as it is written. */
const MAX_CHARACTERS = 50_000;
const ENTITIES: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', nbsp: "\u00a0" };

export function Markdown({ text }: { text: string }): JSX.Element {
  const content = useMemo(() => {
    try {
      if (text.length <= MAX_CHARACTERS) return render(Lexer.lex(text));
    } catch {
      // It is nested too deeply.
    }
    return <pre>{text}</pre>;
  }, [text]);
  return <div class="statement">{content}</div>;
}

function render(tokens: Token[] = []): ComponentChildren {
  return tokens.map((token) => element(token as MarkedToken));
}

function element(token: MarkedToken): ComponentChildren {
  switch (token.type) {
    case "heading":
      return token.depth <= 2 ? <h3>{render(token.tokens)}</h3> : <h3 class="minor">{render(token.tokens)}</h3>;
    case "paragraph":
      return <p>{render(token.tokens)}</p>;
    case "blockquote":
      return <blockquote>{render(token.tokens)}</blockquote>;
    case "code":
      return <pre>{token.text}</pre>;
    case "list": {
      const items = token.items.map((item, position) => <li key={position}>{render(item.tokens)}</li>);
      return token.ordered ? <ol start={token.start || 1}>{items}</ol> : <ul>{items}</ul>;
    }
    case "table":
      return table(token);
    case "hr":
      return <hr />;
    case "br":
      return <br />;
    case "strong":
      return <strong>{render(token.tokens)}</strong>;
    case "em":
      return <em>{render(token.tokens)}</em>;
    case "del":
      return <del>{render(token.tokens)}</del>;
    case "codespan":
      return <code>{token.text}</code>;
    case "link":
      return link(token.href, render(token.tokens));
    case "image":
      // The page makes no request, so only a picture that is in the statement itself is shown.
      if (/^data:image\/(png|jpeg|gif|webp);/.test(token.href)) return <img src={token.href} alt={token.text} />;
      return link(token.href, `[${token.text || "picture"}]`);
    case "text":
      return token.tokens
        ? render(token.tokens)
        : token.text.replace(/&(\w+);/g, (all, name) => (Object.hasOwn(ENTITIES, name) && ENTITIES[name]) || all);
    case "escape":
      return token.text;
    case "html":
      return token.block ? <p>{token.raw}</p> : token.raw;
    case "space":
    case "def":
      return null;
    default:
      return token.raw;
  }
}

function link(href: string, content: ComponentChildren): ComponentChildren {
  if (!/^(https?:\/\/|mailto:)/i.test(href)) return content;
  return (
    <a href={href} title={href} target="_blank" rel="noreferrer">
      {content}
    </a>
  );
}

function table({ header, rows }: Tokens.Table): JSX.Element {
  const cells = (row: Tokens.TableCell[], Cell: "th" | "td"): JSX.Element[] =>
    row.map(({ tokens, align }, position) => (
      <Cell key={position} style={{ textAlign: align ?? "left" }}>
        {render(tokens)}
      </Cell>
    ));
  return (
    <table>
      <thead>
        <tr>{cells(header, "th")}</tr>
      </thead>
      <tbody>
        {rows.map((row, position) => (
          <tr key={position}>{cells(row, "td")}</tr>
        ))}
      </tbody>
    </table>
  );
}
