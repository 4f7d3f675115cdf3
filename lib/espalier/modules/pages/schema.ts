import { command, defineModule, utf8, z } from "espalier/schema";

const name = utf8(32);

// What the browser tells the firmware. <espalier/pages.h> is the other direction.
export default defineModule({
  title: "Pages",
  commands: {
    choose: command({ description: "Calls back for an item.", args: z.object({ name }), hidden: true }),
    loaded: command({
      description: "Tells that a page is shown.",
      access: "viewer",
      args: z.object({ name }),
      hidden: true,
    }),
    input: command({ description: "Sets a placeholder.", args: z.object({ name, text: utf8(128) }), hidden: true }),
    submit: command({
      description: "Sends a pop-up's form: names and values in turn, each followed by U+001F.",
      args: z.object({ name, fields: utf8(512) }),
      hidden: true,
    }),
    cancel: command({ description: "Closes a pop-up.", args: z.object({ name }), hidden: true }),
  },
});
