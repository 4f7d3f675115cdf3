import { start } from "espalier/app";

start({ url: sessionStorage.getItem("device") ?? "" });
