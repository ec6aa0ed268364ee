using Headwater.Benchmarks;
using Headwater.Benchmarks.Speed;

try
{
    return args switch
    {
        ["accuracy", .. var sections] => AccuracyCommand.Run(sections),
        ["speed", .. var sections] => SpeedCommand.Run(sections),
        ["reading"] => ReadingCommand.Run(),
        _ => Usage(),
    };
}
catch (InvalidOperationException error)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

static int Usage()
{
    Console.Error.WriteLine("Prints Markdown for the docs. Usage:");
    Console.Error.WriteLine($"  {AccuracyCommand.Usage}");
    Console.Error.WriteLine($"  {SpeedCommand.Usage}");
    Console.Error.WriteLine($"  {ReadingCommand.Usage}");
    return 2;
}
