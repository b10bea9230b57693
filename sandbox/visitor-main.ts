// The program behind `VISITOR_COMMAND`. Like a browser, it gets the page's URL as its argument.
import { Visitor } from "./visitor";

void new Visitor(process.argv[2] ?? "").stay();
