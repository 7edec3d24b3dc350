//! A folder with a picture of each refresh, which the first run fills and later runs are held to.

use std::path::{Path, PathBuf};

use inkbench_input::InputError;
use inkbench_panel::{Image, Panel, Picture};
use inkbench_trace::Trace;

use crate::each_picture;

#[derive(Debug, Clone)]
pub struct PictureFolder(pub PathBuf);

impl PictureFolder {
    fn file(&self, number: usize) -> PathBuf {
        self.0.join(format!("refresh-{number:03}.png"))
    }

    /// `None` while it holds none. As with insta, that is an error where `CI` is set, since nothing would be judged.
    pub fn read(&self, panel: &Panel) -> Result<Option<Vec<Picture>>, InputError> {
        let files = (1..)
            .map(|number| self.file(number))
            .take_while(|file| file.exists());
        let pictures: Vec<_> = files
            .map(|file| Image::expected(&file, panel))
            .collect::<Result<_, _>>()?;
        let is_ours = |name: String| name.starts_with("refresh-") && name.ends_with(".png");
        let entries = self.0.read_dir().into_iter().flatten().flatten();
        let count = entries
            .filter(|it| is_ours(it.file_name().to_string_lossy().into_owned()))
            .count();
        let refuse = |file: &Path, cause, help| {
            Err(InputError::new(cause)
                .in_file(file.display())
                .with_help(help))
        };
        match pictures.len() {
            found if found < count => refuse(
                &self.file(found + 1),
                "is missing, although the pictures after it are there",
                "restore it, or delete them all to store them again",
            ),
            0 if std::env::var_os("CI").is_some_and(|it| !it.is_empty()) => refuse(
                &self.0,
                "holds no pictures, and none are stored where CI is set",
                "run the test on your own machine, look at the pictures, and commit them",
            ),
            0 => Ok(None),
            _ => Ok(Some(pictures)),
        }
    }

    /// Stores the picture of each refresh, and says so.
    pub fn fill(&self, trace: &Trace, panel: &Panel) -> Result<String, InputError> {
        let (mut count, mut written) = (0, std::fs::create_dir_all(&self.0));
        each_picture(trace, panel, |_, picture| {
            count += 1;
            if written.is_ok() {
                written = std::fs::write(self.file(count), picture.to_png());
            }
        });
        written.map_err(|error| {
            InputError::new(format!("cannot be written: {error}"))
                .in_file(self.0.display())
                .with_help("give a folder that you can write to")
        })?;
        Ok(format!(
            "stored {} in {}; look at each one, because later runs are compared with them",
            inkbench_input::counted(count, "picture"),
            inkbench_input::printable(&self.0.display().to_string())
        ))
    }
}
