import { For, type View } from 'haversack';

const LINKS = [
  { href: '/admin/airports', label: 'Airports' },
  { href: '/admin/inspections', label: 'Inspections' },
  { href: '/field', label: 'Field' },
];

export function Header(): View {
  return (
    <header>
      <a class="brand" href="/">
        Airfield
      </a>
      <nav aria-label="Sections">
        <For each={LINKS}>
          {({ href, label }) => (
            <a href={href} aria-current={location.pathname.startsWith(href) ? 'page' : undefined}>
              {label}
            </a>
          )}
        </For>
      </nav>
    </header>
  );
}
