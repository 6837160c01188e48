import { libraryWithKernels } from "../../tsup.base";

export default libraryWithKernels;
