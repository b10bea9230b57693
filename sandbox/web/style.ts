export const STYLE = `
:root { color-scheme: light dark; --line: light-dark(#d1d9e0, #3d444d); --soft: light-dark(#f6f8fa, #151b23);
  --muted: light-dark(#59636e, #9198a1); --red: light-dark(#cf222e, #ff7b72); --blue: light-dark(#0969da, #58a6ff); }
* { box-sizing: border-box; }
body { margin: 0; font: 15px/1.5 system-ui, sans-serif; background: light-dark(#fff, #0d1117); }
header { display: flex; flex-wrap: wrap; gap: .25rem 1rem; padding: .6rem 1.5rem; background: #ffdf5d; color: #24292f; }
header a { color: inherit; } header span { flex: 1 1 16rem; }
main { max-width: 46rem; margin: 2rem auto 4rem; padding: 0 1.5rem; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; font-weight: 500; margin-bottom: .75rem; }
h2 { font-size: 1.2rem; font-weight: 500; margin-top: 2rem; padding-bottom: .3rem; border-bottom: 1px solid var(--line); }
a { color: var(--blue); } small { display: block; color: var(--muted); font-weight: 400; font-size: .8rem; }
nav { display: flex; flex-wrap: wrap; gap: 0 1.25rem; margin-bottom: 1.5rem; border-bottom: 1px solid var(--line); }
nav a { padding: .4rem 0; color: inherit; text-decoration: none; }
nav a[aria-current] { font-weight: 600; border-bottom: 2px solid #fd8c73; }
.field { display: block; margin: 1rem 0; font-weight: 600; }
.field input, .field textarea { display: block; width: 100%; margin-top: .25rem; }
.choice { display: block; margin: .5rem 0; }
.columns { columns: 14rem; } .columns .choice { margin-top: 0; break-inside: avoid; }
.row { display: flex; align-items: center; justify-content: space-between; gap: 1rem; padding: .5rem 0; border-bottom: 1px solid var(--line); }
.row button { margin: 0; white-space: nowrap; }
input, textarea, select, button { font: inherit; font-weight: 400; padding: .35rem .7rem; border: 1px solid var(--line); border-radius: 6px; }
button { margin: 1rem .5rem 0 0; background: #1f883d; color: #fff; font-weight: 600; cursor: pointer; }
button.danger { background: var(--soft); color: var(--red); }
details { margin: .75rem 0; padding: .5rem 1rem; border: 1px solid var(--line); border-radius: 6px; }
summary { font-weight: 600; cursor: pointer; }
code { font-size: .85em; }
[role=alert], [role=status] { margin: 1rem 0; padding: .75rem 1rem; border: 1px solid var(--blue); border-radius: 6px; background: var(--soft); }
[role=alert] { border-color: var(--red); padding-left: 2rem; }
`;
