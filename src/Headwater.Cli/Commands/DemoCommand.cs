using System.CommandLine;

namespace Headwater.Cli.Commands;

internal sealed class DemoCommand : ToolCommand
{
    private readonly Argument<string> example = new("EXAMPLE")
    {
        Description = "disk, gaussians (the default), y, or any example that 'headwater init' offers.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly ResultArguments results;

    public DemoCommand()
        : base("demo", "Simulate noisy records from a known state, and reconstruct it.")
    {
        Add(example);
        results = new ResultArguments(this);
    }

    public override string[] Examples => ["headwater demo", "headwater demo disk --set prior.min=0", "headwater demo y --set method.preset=paper"];

    public override int Run(Invocation call) =>
        ReconstructCommand.Reconstruct(call, BuiltIn.Document(BuiltIn.Choose(call.Parsed.GetValue(example) ?? "gaussians"), call.Assignments), results);
}
