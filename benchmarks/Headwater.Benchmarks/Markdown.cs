namespace Headwater.Benchmarks;

/// <summary>Prints as it goes, since a table may take minutes.</summary>
internal static class Markdown
{
    public static void Section(string title, string method) => Console.WriteLine($"\n## {title}\n\n{method}");

    public static void Header(params string[] columns)
    {
        Console.WriteLine();
        Row(columns);
        Row([.. columns.Select(_ => "---")]);
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
