export { command as default } from "../../tsup.base";
