using Headwater.Cli;

using var interrupts = new Interrupts();
return Tool.Run(args, Terminal.OfConsole(), interrupts.Token);
