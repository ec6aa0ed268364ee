using System.Text;

namespace Headwater.IO.Data;

/// <summary>Finds what separates a text file's cells.</summary>
internal static class Separators
{
    /// <summary>In order of trust: commas also stand in numbers, and spaces in dates.</summary>
    private const string Candidates = "\t;|, ";

    /// <summary>A trusted separator wins with this share of the values that the most fruitful one gives.</summary>
    private const double EnoughShare = 0.4;

    public static char Of(Source source, Encoding encoding) => source.Reading.Separator switch
    {
        null => Detect(source, encoding),
        "tab" => '\t',
        "space" => ' ',
        [not ('"' or '\r' or '\n') and var letter] => letter,
        var other => throw source.Error("separator", $"{Names.Quote(other)} is no separator. Give one character, \"tab\" or \"space\"."),
    };

    public static string Describe(char separator) => separator switch
    {
        ',' => "comma",
        ';' => "semicolon",
        '\t' => "tab",
        ' ' => "spaces",
        _ => Names.Quote([separator]),
    };

    private static char Detect(Source source, Encoding encoding)
    {
        var scores = new int[Candidates.Length];
        var (lastLine, best) = (int.MaxValue, 0);

        // The commonest goes first, since its sample shows how few lines the others need be tried on.
        foreach (var separator in ",\t;| ")
        {
            var sample = RowSample.Take(new DelimitedRows(source, encoding, separator), lastLine);
            lastLine = sample.IsAmple ? sample.Rows[^1].Line : lastLine;
            ref var score = ref scores[Candidates.IndexOf(separator)];
            foreach (var row in sample.Rows)
            {
                score += row.Cells.Length > 1 && !IsSplitWrongly(row) ? row.Values : 0;
            }

            best = Math.Max(best, score);
        }

        var chosen = 0;
        while (scores[chosen] < EnoughShare * best)
        {
            chosen++;
        }

        return best == 0 ? ',' : Candidates[chosen];
    }

    /// <summary>Whether a cell holds several numbers, as "5 2" does when "1,5 2,5" is split at its commas.</summary>
    private static bool IsSplitWrongly(SampleRow row)
    {
        for (var i = 0; i < row.Cells.Length; i++)
        {
            if (row.Kind(i) == CellKind.Text && row.Cells[i].Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries) is [_, _, ..] parts
                && parts.All(part => Cell.KindOf(part) is not CellKind.Text))
            {
                return true;
            }
        }

        return false;
    }
}
