using System.CommandLine;

namespace Headwater.Cli.Commands;

/// <summary>One of the tool's commands.</summary>
internal abstract class ToolCommand(string name, string description) : Command(name, description)
{
    /// <summary>Command lines for the end of <c>--help</c>.</summary>
    public abstract string[] Examples { get; }

    /// <summary>Does the work and gives the exit code. A failure is thrown.</summary>
    public abstract int Run(Invocation call);
}
