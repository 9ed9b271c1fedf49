// The id in the selector matches nothing. It makes these rules outweigh the app's own.
export const STYLES = `
:is(.strata-panel, #strata-panel) {
  all: initial;
  display: block;
  color-scheme: dark;
  color: #dfe4ec;
  font: 12px/1.5 ui-monospace, SFMono-Regular, Menlo, Consolas, monospace;

  *, ::before, ::after { all: revert; box-sizing: border-box; }
  ul { margin: 0; padding: 0; list-style: none; }
  li > ul { margin-left: 9px; padding-left: 3px; border-left: 1px solid #343c4b; }
  button, input { border: 0; background: none; color: inherit; font: inherit; text-align: left; }
  button, summary { cursor: pointer; }
  :focus-visible { outline: 2px solid #8ab8ff; outline-offset: -2px; }

  .sheet { padding: 12px; border-radius: 10px; background: #171b23; overflow: auto; }
  .docked, .toggle { position: fixed; z-index: 2147483647; box-shadow: 0 4px 24px #0006; }
  .docked { inset: 12px 12px 56px auto; width: 460px; overscroll-behavior: contain; }
  .toggle { inset: auto 12px 12px auto; padding: 8px 16px; border-radius: 18px; background: #171b23; }
  .toggle, summary { font: 600 13px/1.5 system-ui, sans-serif; }
  input { width: 100%; padding: 7px 10px; border-radius: 6px; background: #262d3a; }
  input::placeholder { color: #9aa5b8; }

  summary { margin-top: 8px; padding: 4px; }
  data { margin-left: 4px; color: #9aa5b8; font-weight: 400; }
  .part > ul { max-height: 45vh; overflow: auto; scrollbar-width: thin; }
  .row { display: flex; gap: 7px; align-items: baseline; width: 100%; padding: 3px 4px; }
  .row:hover { border-radius: 4px; background: #262d3a; }
  .row::before { content: '▸' / ''; flex: 0 0 8px; color: #9aa5b8; }
  .row[aria-expanded=true]::before { content: '▾' / ''; }
  .row > span { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
  .row > .note { flex: 1 0 8ch; }
  .leaf, .more { padding: 3px 4px 3px 19px; overflow-wrap: anywhere; }
  .name { color: #f2f5fa; font-weight: 600; }
  .note { color: #9aa5b8; }
  .string { color: #a5d6a7; }
  .number, .boolean { color: #ffcc80; }
  .link, .more { color: #8ab8ff; }

  .badge { flex: none; padding: 0 7px; border-radius: 9px; background: #263c5e; color: #b5d2ff; }
  [data-kind=fresh] { background: #1f4030; color: #a5e6b8; }
  [data-kind=stale], [data-kind=guess], [data-kind=retrying] { background: #4a3a17; color: #ffd98a; }
  [data-kind=error] { background: #54262a; color: #ffb4b4; }

  @media (max-width: 600px) {
    .docked { inset: 25vh 8px 56px; width: auto; }
    .part > ul { max-height: none; }
    .row, .more { padding-block: 7px; }
    input { font-size: 16px; }
  }
}`;
