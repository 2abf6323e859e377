import type { View } from 'haversack';
import { type DemoUser, demoUserIn } from '../demo-user';

/** Known with no network too, since each user's records are stored apart. A real app keeps it from its sign-in. */
export const user: DemoUser = demoUserIn(document.cookie);

export const ON_DEVICE = { database: 'airfield', user, sync: { url: '/sync' } } as const;

export function DemoSignIn(): View {
  return (
    <a class="hv-pill hv-waiting" href="/sign-in" title="A demonstration sign-in, with no passwords">
      Demo: {user}
    </a>
  );
}
