import { writeThreadScript } from "@fossildelta/runtime/thread-script";

writeThreadScript("src/node/threads/script.bundled.ts", "src/node/threads/thread.ts");
