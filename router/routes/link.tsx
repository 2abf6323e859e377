import { computed, type HtmlProps, type Live, toValue, type View } from '../../runtime/index';
import { toElementProps } from '../../runtime/internal';
import { useCore } from './hooks';
import type { NavigateOptions } from './types';

export type LinkProps = Omit<HtmlProps<HTMLAnchorElement>, 'href'> &
  NavigateOptions & {
    /** A path, which may be relative, or a full address. */
    to: Live<string>;
    /** Whether hover and focus start the loaders. On by default. */
    preload?: boolean;
  };

type AnchorEvent<E> = E & { currentTarget: HTMLAnchorElement };

/**
 * A link that the router follows. It has `aria-current="page"` at its own path, and `data-active` there and below.
 * A click that means "open elsewhere", and a link that leaves the app, are left to the browser.
 */
export function Link(given: LinkProps): View {
  const { to, replace, scroll, preload = true, ...props } = toElementProps(given);
  const core = useCore();
  const url = computed(() => core.resolve(toValue(to)));
  const pathOf = (address: URL | undefined): string | undefined => address?.pathname.replace(/\/*$/, '/');
  const isOurs = ({ target, attributes }: HTMLAnchorElement): boolean =>
    url() !== undefined && (!target || target === '_self') && !attributes.getNamedItem('download');

  function onClick(event: AnchorEvent<PointerEvent>): void {
    const own = props.onClick || props.onclick;
    if (own) own(event);
    const isPlain = !(event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey);
    if (event.defaultPrevented || !isPlain || !isOurs(event.currentTarget)) return;
    event.preventDefault();
    void core.navigate(toValue(to), { replace: toValue(replace), scroll: toValue(scroll) });
  }

  const onIntent = (event: AnchorEvent<Event>): void => {
    if (toValue(preload) && isOurs(event.currentTarget)) core.preload(toValue(to));
  };

  return (
    <a
      aria-current={() => (pathOf(url()) === pathOf(core.url()) ? 'page' : undefined)}
      data-active={() => (url() && pathOf(core.url())?.startsWith(pathOf(url()) as string) ? '' : undefined)}
      {...props}
      href={() => (url() ? core.href(url() as URL) : toValue(to))}
      onclick={undefined}
      onClick={onClick}
      on:pointerenter={onIntent}
      on:focus={onIntent}
    />
  );
}
