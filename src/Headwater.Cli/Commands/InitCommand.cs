using System.CommandLine;
using System.Text;
using Headwater.IO.Results;

namespace Headwater.Cli.Commands;

internal sealed class InitCommand : ToolCommand
{
    private const string ProblemName = "problem.toml";
    private const string SchemaName = "problem.schema.json";

    private readonly Argument<string> example = new("EXAMPLE")
    {
        Description = $"One of {string.Join(", ", BuiltIn.Examples)}, or a demo. Default: {BuiltIn.Examples[0]}.",
        Arity = ArgumentArity.ZeroOrOne,
    };

    public InitCommand()
        : base("init", "Write a commented problem.toml to start from, into the working folder or --out. It never overwrites.") => Add(example);

    public override string[] Examples => ["headwater init", "headwater init aquifer --out my-site"];

    public override int Run(Invocation call)
    {
        var name = BuiltIn.Choose(call.Parsed.GetValue(example) ?? BuiltIn.Examples[0]);
        if (call.Assignments.Count > 0)
        {
            throw new InvalidInputException(null, $"init takes no --set. Leave it out, and edit {ProblemName} afterwards.");
        }

        using var output = OutputFolder.Open(call.GivenOut ?? ".", [ProblemName], []);
        var path = call.GivenOut is null ? ProblemName : output.PathOf(ProblemName);
        if (Path.Exists(path))
        {
            throw new InvalidInputException(null, $"{path} exists already, and was left as it is. Move it, or choose another folder with --out.");
        }

        // The first line tells editors where the schema is, so that they complete and explain the keys.
        var text = $"#:schema ./{SchemaName}\n{BuiltIn.Read($"{name}.toml")}";
        output.Write(ProblemName, stream => stream.Write(Encoding.UTF8.GetBytes(text)));
        if (!Path.Exists(output.PathOf(SchemaName)))
        {
            output.Write(SchemaName, stream => stream.Write(Encoding.UTF8.GetBytes(BuiltIn.Read(SchemaName))));
        }

        output.Commit(call.Cancellation);
        call.Terminal.Summarise("Wrote", $"{path}, from the example '{name}'");
        call.Terminal.Summarise("Examples", string.Join(", ", BuiltIn.Examples));
        call.Terminal.Summarise("Next", $"edit it, then run: headwater check {path}");
        return ExitCode.Success;
    }
}
