import { render } from "preact";
import { App } from "./app";
import { server } from "./server";

// The cookie has the token now, so it need not show on a shared screen.
history.replaceState(null, "", "/");
server.catalogue().then(
  (catalogue) => render(<App catalogue={catalogue} />, document.body),
  (error: Error) => document.body.append(error.message),
);
