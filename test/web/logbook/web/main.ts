import { start } from "espalier/app";

start();
