using Headwater;
using Headwater.Cli;

if (args is ["reconstruct" or "demo", ..])
{
    Rehearsal.Start();
}

using var interrupts = new Interrupts();
return Tool.Run(args, Terminal.OfConsole(), interrupts.Token);
