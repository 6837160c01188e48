/** Everything is scoped to the report, so that it can stand inside another page. */
export const REPORT_STYLES = `
.fossildelta{--ink:#1c2430;--soft:#566273;--card:#fff;--line:#d9dfe7;--kept:#3b82d6;--moved:#d9820b;--added:#1a9150;--removed:#d5414b;
color:var(--ink);font:15px/1.5 system-ui,sans-serif;display:grid;grid-template-columns:minmax(0,1fr);gap:16px}
@media (prefers-color-scheme:dark){.fossildelta{--ink:#e4e9f0;--soft:#9aa7b8;--card:#1a212b;--line:#303b49;--kept:#4f93e0;--moved:#f0a63c;--added:#3fc47d;--removed:#f06d75}}
.fossildelta h1{font-size:22px;margin:0;overflow-wrap:anywhere}
.fossildelta h2{font-size:15px;margin:0 0 10px}
.fossildelta h2 small{font:inherit;font-weight:400;color:var(--soft);margin-left:6px}
.fossildelta section,.fossildelta dl>div,.fossildelta .problem{background:var(--card);border:1px solid var(--line);border-radius:10px;padding:14px 16px;margin:0}
.fossildelta .problem{border-color:var(--removed);border-left-width:5px}
.fossildelta dl{display:grid;grid-template-columns:repeat(auto-fit,minmax(150px,1fr));gap:12px;margin:0}
.fossildelta dt,.fossildelta dd+dd,.fossildelta .note{color:var(--soft);font-size:13px}
.fossildelta dd{margin:0}
.fossildelta dt+dd{font-size:19px;font-weight:600}
.fossildelta .note{margin:4px 0;overflow-wrap:anywhere}
.fossildelta svg{display:block;width:100%;height:190px}
.fossildelta path{opacity:.32}
.fossildelta path.moved{opacity:.55}
.fossildelta path.faint{opacity:.14}
.fossildelta path:hover{opacity:.9}
.fossildelta .bar,.fossildelta .kept{fill:var(--kept);--key:var(--kept)}
.fossildelta .moved{fill:var(--moved);--key:var(--moved)}
.fossildelta .added{fill:var(--added);--key:var(--added)}
.fossildelta .removed{fill:var(--removed);--key:var(--removed)}
.fossildelta .keys{display:flex;flex-wrap:wrap;gap:2px 16px;margin-top:10px}
.fossildelta .keys span::before{content:"";display:inline-block;width:10px;height:10px;border-radius:3px;margin-right:6px;background:var(--key)}
.fossildelta :is(pre,.place,.row,.heading){font:13px/1.6 ui-monospace,Menlo,Consolas,monospace;margin:0;tab-size:4}
.fossildelta pre{overflow-x:auto}
.fossildelta .hunk{display:flex;flex-wrap:wrap;gap:0 16px;padding:7px 0;border-top:1px solid var(--line)}
.fossildelta .place{flex:0 0 27ch;color:var(--soft)}
.fossildelta .hunk pre{flex:1 1 40ch;white-space:pre-wrap;overflow-wrap:anywhere}
.fossildelta .heading{color:var(--soft);background:color-mix(in srgb,var(--kept) 10%,transparent);border-radius:5px;padding:3px 8px;margin:10px 0 4px;overflow-wrap:anywhere}
.fossildelta .row{display:flex;gap:1ch}
.fossildelta .row::before{content:attr(data-margin);white-space:pre;color:var(--soft);padding-left:8px}
.fossildelta .row pre{flex:1;min-width:0;white-space:pre-wrap;overflow-wrap:anywhere}
.fossildelta .edited{--key:var(--soft)}
.fossildelta .row:is(.edited,.added,.removed,.moved){background:color-mix(in srgb,var(--key) 8%,transparent)}
.fossildelta :is(ins,del,mark){color:inherit;border-radius:3px;padding:1px 0;background:color-mix(in srgb,var(--key) 22%,transparent);text-decoration:none}
.fossildelta del{text-decoration:line-through color-mix(in srgb,var(--key) 70%,transparent)}
.fossildelta .row:is(.added,.removed,.moved) :is(ins,del,mark){text-decoration:none}
.fossildelta pre b{background:color-mix(in srgb,var(--key) 36%,transparent);border-radius:2px}
.fossildelta pre i{font-style:normal;color:var(--soft);padding:0 2px}
.fossildelta summary{cursor:pointer;color:var(--soft);padding:6px 0}`;

export const PAGE_STYLES = `
:root{color-scheme:light dark;background:#f4f6f9}
@media (prefers-color-scheme:dark){:root{background:#11161d}}
body{max-width:1100px;margin:0 auto;padding:24px 16px}`;
