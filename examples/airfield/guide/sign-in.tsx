// FOR DEMONSTRATION ONLY: there are no passwords. See server/authenticate.ts for where the real thing goes.
import { defineFormAction, type FormAction, page, type Route, redirect } from 'haversack/router';
import * as z from 'zod';
import { DEMO_COOKIE, DEMO_CREWS, DEMO_USERS } from '../demo-user';

export const signIn: FormAction = defineFormAction(
  ({ user }, { headers }) => {
    headers.append('set-cookie', `${DEMO_COOKIE}=${user}; Path=/; Max-Age=31536000; SameSite=Lax`);
    return redirect(user === 'office' ? '/admin' : user in DEMO_CREWS ? '/field/work-orders' : '/field');
  },
  { schema: z.object({ user: z.enum(DEMO_USERS) }) },
);

export const signInPage: Route = page('sign-in', {
  title: 'Demonstration sign-in',
  view: () => (
    <>
      <h1>Demonstration sign-in</h1>
      <p class="hv-banner">
        <span>
          <b>This is not real security.</b> There are no passwords, and anyone can be anyone. A real app checks a
          session in <code>server/authenticate.ts</code>.
        </span>
      </p>
      <form method="POST" action={signIn} class="cards">
        <button type="submit" name="user" value="office">
          <b>Office</b> <span>May change everything.</span>
        </button>
        <button type="submit" name="user" value="inspector">
          <b>Inspector</b> <span>Files inspections. The server rejects changes to airports.</span>
        </button>
        {Object.entries(DEMO_CREWS).map(([key, name]) => (
          <button type="submit" name="user" value={key}>
            <b>{name}</b> <span>Gets its own work orders, without their cost.</span>
          </button>
        ))}
      </form>
    </>
  ),
});
