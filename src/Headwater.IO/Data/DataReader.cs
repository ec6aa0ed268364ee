namespace Headwater.IO.Data;

/// <summary>Turns the user's data files into sensors. Every fault is an <see cref="InvalidInputException"/> that names the file.</summary>
internal static class DataReader
{
    /// <summary>Whether the section or any sensor names a data file.</summary>
    public static bool HasData(DataOptions options, IReadOnlyList<SensorOptions> sensors) =>
        options.Files.Count > 0 || sensors.Any(sensor => sensor.Files.Count > 0);

    /// <summary>Reads every file. Without data files, the sensors have their positions and empty records.</summary>
    public static DataSet Read(DataOptions options, IReadOnlyList<SensorOptions> sensors, CancellationToken cancellation) =>
        throw new NotImplementedException();

    /// <summary>The sensors with their positions and empty records. Only the table of positions is read.</summary>
    public static DataSet ReadPositions(DataOptions options, IReadOnlyList<SensorOptions> sensors) =>
        new([.. sensors.Select(sensor => new Sensor(sensor.Name, sensor.Position ?? throw new NotImplementedException()))], [], []);
}
